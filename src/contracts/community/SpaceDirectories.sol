// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {EnumerableSet} from "@openzeppelin/contracts/utils/structs/EnumerableSet.sol";

/// @notice Lists of spaces. Each belongs to the account that writes it, which is meant to be a governor.
abstract contract SpaceDirectories {
    using EnumerableSet for EnumerableSet.UintSet;

    struct Listing {
        uint64 chainId;
        address token;
    }

    /// @dev So that one call can read a whole directory.
    uint256 private constant MOST_LISTINGS = 500;

    /// @dev A listing is its chain id above its token's 160 bits.
    mapping(address governor => EnumerableSet.UintSet) private _listings;

    event SpaceListed(address indexed governor, uint64 chainId, address indexed token);
    event SpaceUnlisted(address indexed governor, uint64 chainId, address indexed token);

    error DirectoryFull(uint256 limit);

    /// @notice Adds a space to the caller's directory. Adding it again does nothing, so it fails no proposal.
    function listSpace(uint64 chainId, address token) external {
        if (_listings[msg.sender].add(_pack(chainId, token))) emit SpaceListed(msg.sender, chainId, token);
        require(_listings[msg.sender].length() <= MOST_LISTINGS, DirectoryFull(MOST_LISTINGS));
    }

    function unlistSpace(uint64 chainId, address token) external {
        if (_listings[msg.sender].remove(_pack(chainId, token))) emit SpaceUnlisted(msg.sender, chainId, token);
    }

    function directoryOf(address governor) external view returns (Listing[] memory listings) {
        uint256[] memory packed = _listings[governor].values();
        listings = new Listing[](packed.length);
        for (uint256 i; i < packed.length; ++i) {
            listings[i] = Listing(uint64(packed[i] >> 160), address(uint160(packed[i])));
        }
    }

    function _pack(uint64 chainId, address token) private pure returns (uint256) {
        return (uint256(chainId) << 160) | uint160(token);
    }
}
