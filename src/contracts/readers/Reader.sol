// SPDX-License-Identifier: MIT
pragma solidity ^0.8.24;

/// @notice What the readers share. A reader is never deployed: the page sends its creation code in an
/// `eth_call`, and takes the "code" that the constructor returns as the answer.
/// @dev An answer is five words (timestamp, number, parent hash, chain id, one word of the reader's own),
/// then one fixed-size record an item. A reader that runs low on gas returns fewer records than items.
abstract contract Reader {
    /// @dev What each byte that a constructor returns costs under EIP-8037: 1,530, and a little for hashing it.
    /// Chains without that EIP charge 200, but a contract cannot tell which rules it runs under.
    uint256 private constant GAS_PER_BYTE = 1_531;
    /// @dev The five words and one more record, the longest of which has 352 bytes.
    uint256 private constant SPARE_BYTES = 160 + 352;
    /// @dev A new account under EIP-8037 (183,600), and the reader's own last steps.
    uint256 private constant SPARE_GAS = 183_600 + 100_000;

    /// @dev Whether a call can have all of `cap`, despite the 63/64 rule, with gas left to return `size` bytes.
    /// An item's outcome therefore never depends on what its neighbours burnt.
    function _canAfford(uint256 cap, uint256 size) internal view returns (bool) {
        return gasleft() > cap + cap / 32 + (size + SPARE_BYTES) * GAS_PER_BYTE + SPARE_GAS;
    }

    /// @dev Copies one word only, so that a huge return value costs the reader nothing.
    function _readWord(address target, uint256 cap, bytes memory data) internal view returns (bool ok, uint256 word) {
        assembly ("memory-safe") {
            ok := staticcall(cap, target, add(data, 32), mload(data), 0, 32)
            ok := and(ok, gt(returndatasize(), 31))
            word := mul(ok, mload(0))
        }
    }

    function _addressAt(bytes memory packed, uint256 index) internal pure returns (address account) {
        assembly ("memory-safe") {
            account := shr(96, mload(add(add(packed, 32), mul(index, 20))))
        }
    }

    /// @dev Ends the call with the first `size` bytes of `records`. The timestamp leads, because
    /// EIP-3541 refuses code that starts with 0xEF.
    function _answer(uint256 extra, bytes memory records, uint256 size) internal view {
        bytes32 parent = block.number == 0 ? bytes32(0) : blockhash(block.number - 1);
        bytes memory answer = abi.encodePacked(block.timestamp, block.number, parent, block.chainid, extra, records);
        assembly ("memory-safe") {
            return(add(answer, 32), add(160, size))
        }
    }
}
