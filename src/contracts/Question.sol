// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice Finds the question that ballots quote in a proposal's description.
library Question {
    uint256 internal constant MAX_BYTES = 1200;

    /// @notice The first line, cut short at `MAX_BYTES` or at the first byte that is not UTF-8.
    /// @dev Wallets sign only well-formed text, so quoting raw bytes would let an author shut out free ballots.
    function extract(bytes memory description) internal pure returns (bytes memory question) {
        uint256 limit = description.length < MAX_BYTES ? description.length : MAX_BYTES;
        uint256 end;
        while (end < limit && description[end] != "\n") {
            uint256 width = _characterWidth(description, end, limit);
            if (width == 0) break;
            end += width;
        }
        question = new bytes(end);
        assembly ("memory-safe") {
            mcopy(add(question, 32), add(description, 32), end)
        }
    }

    /// @dev Follows RFC 3629, section 4. Gives 0 unless a well-formed character lies between `start` and `limit`.
    function _characterWidth(bytes memory text, uint256 start, uint256 limit) private pure returns (uint256 width) {
        uint256 lead = uint8(text[start]);
        if (lead < 0x80) return 1;
        if (lead < 0xC2 || lead > 0xF4) return 0;
        width = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        if (start + width > limit) return 0;
        uint256 low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        uint256 high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        for (uint256 i = 1; i < width; ++i) {
            uint256 next = uint8(text[start + i]);
            if (next < low || next > high) return 0;
            (low, high) = (0x80, 0xBF);
        }
    }
}
