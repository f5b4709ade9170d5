// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Reader} from "./Reader.sol";

/// @notice Tells which accounts have code. One byte an account.
contract CodeReader is Reader {
    /// @param accounts Packed, 20 bytes each.
    constructor(bytes memory accounts) {
        bytes memory records = new bytes(accounts.length / 20);
        uint256 done;
        for (; done < records.length && _canAfford(0, done); ++done) {
            if (_addressAt(accounts, done).code.length != 0) records[done] = 0x01;
        }
        _answer(0, records, done);
    }
}
