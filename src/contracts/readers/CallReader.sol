// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Reader} from "./Reader.sol";

/// @notice Makes several view calls to one contract that may be hostile.
/// @dev A record is the size of the return value (0 after a failure) and its first 320 bytes.
/// The extra word is the size of the target's code.
contract CallReader is Reader {
    uint256 private constant CALL_GAS = 500_000;
    uint256 private constant KEPT = 320;
    uint256 private constant RECORD = 352;

    constructor(address target, bytes[] memory calls) {
        bytes memory records = new bytes(calls.length * RECORD);
        uint256 done;
        for (; done < calls.length && _canAfford(CALL_GAS, done * RECORD); ++done) {
            bytes memory data = calls[done];
            assembly ("memory-safe") {
                let record := add(add(records, 32), mul(done, RECORD))
                if staticcall(CALL_GAS, target, add(data, 32), mload(data), add(record, 32), KEPT) {
                    mstore(record, returndatasize())
                }
            }
        }
        _answer(target.code.length, records, done * RECORD);
    }
}
