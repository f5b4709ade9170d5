// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Reader} from "./Reader.sol";

/// @notice Tells, for pairs of token and holder, whether the holder has a balance or votes. One byte a pair.
contract HoldingsReader is Reader {
    uint256 private constant CALL_GAS = 200_000;

    /// @param pairs Packed: 20 bytes of token, then 20 of holder.
    constructor(bytes memory pairs) {
        bytes memory records = new bytes(pairs.length / 40);
        uint256 done;
        for (; done < records.length && _canAfford(2 * CALL_GAS, done); ++done) {
            if (_holds(_addressAt(pairs, 2 * done), _addressAt(pairs, 2 * done + 1))) records[done] = 0x01;
        }
        _answer(0, records, done);
    }

    function _holds(address token, address holder) private view returns (bool) {
        // Precompiles have no code, yet answer any call.
        if (token.code.length == 0) return false;
        (bool ok, uint256 amount) = _readWord(token, CALL_GAS, abi.encodeWithSignature("balanceOf(address)", holder));
        if (ok && amount == 0) {
            (, amount) = _readWord(token, CALL_GAS, abi.encodeWithSignature("getVotes(address)", holder));
        }
        return amount != 0;
    }
}
