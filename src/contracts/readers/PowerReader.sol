// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

import {Reader} from "./Reader.sol";

/// @notice Reads many holders' balances, past votes or vault assets in one token.
/// @dev A record is a success byte and a word. The extra word is the token's ERC-6372 clock, or all ones
/// when the token has no code.
contract PowerReader is Reader {
    uint256 private constant CALL_GAS = 500_000;

    enum Getter {
        BalanceOf,
        GetPastVotes,
        GetPriorVotes,
        BalanceOfId,
        Assets
    }

    /// @param argument The timepoint of past votes, or the id of an ERC-1155 token.
    /// @param holders Packed, 20 bytes each.
    constructor(address token, Getter getter, uint256 argument, bytes memory holders) {
        if (token.code.length == 0) _answer(type(uint256).max, "", 0);

        uint256 clock = block.number;
        if (getter == Getter.GetPastVotes) {
            (bool hasClock, uint256 time) = _readWord(token, CALL_GAS, abi.encodeWithSignature("clock()"));
            if (hasClock) clock = time;
        }
        bool readsPast = getter == Getter.GetPastVotes || getter == Getter.GetPriorVotes;
        if (readsPast && clock <= argument) _answer(clock, "", 0);

        uint256 count = holders.length / 20;
        bytes memory records = new bytes(count * 33);
        uint256 done;
        for (; done < count && _canAfford(getter == Getter.Assets ? 2 * CALL_GAS : CALL_GAS, done * 33); ++done) {
            (bool ok, uint256 power) = _readPower(token, getter, _addressAt(holders, done), argument);
            assembly ("memory-safe") {
                let record := add(add(records, 32), mul(done, 33))
                mstore8(record, ok)
                mstore(add(record, 1), power)
            }
        }
        _answer(clock, records, done * 33);
    }

    function _readPower(address token, Getter getter, address holder, uint256 argument)
        private
        view
        returns (bool ok, uint256 power)
    {
        (ok, power) = _readWord(token, CALL_GAS, _encodeCall(getter, holder, argument));
        if (getter != Getter.Assets || power == 0) return (ok, power);
        return _readWord(token, CALL_GAS, abi.encodeWithSignature("convertToAssets(uint256)", power));
    }

    function _encodeCall(Getter getter, address holder, uint256 argument) private pure returns (bytes memory) {
        if (getter == Getter.BalanceOf || getter == Getter.Assets) {
            return abi.encodeWithSignature("balanceOf(address)", holder);
        }
        if (getter == Getter.BalanceOfId) {
            return abi.encodeWithSignature("balanceOf(address,uint256)", holder, argument);
        }
        if (getter == Getter.GetPastVotes) {
            return abi.encodeWithSignature("getPastVotes(address,uint256)", holder, argument);
        }
        return abi.encodeWithSignature("getPriorVotes(address,uint256)", holder, argument);
    }
}
