// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// @notice An implementation that only the factory which deployed it can initialise clones of.
abstract contract FactoryMade {
    /// @notice Lives in the implementation's code, so every clone shares it.
    address public immutable factory = msg.sender;

    error NotFactory(address caller);

    modifier onlyFactory() {
        require(msg.sender == factory, NotFactory(msg.sender));
        _;
    }
}
