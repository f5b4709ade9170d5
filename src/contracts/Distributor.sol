// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";

/// @notice Pays many recipients in one transaction, and each batch at most once. It has no owner, holds nothing, and
/// moves only the caller's own tokens, so an allowance given to it is of no use to anybody else.
contract Distributor {
    mapping(address sender => mapping(bytes32 id => bool)) private _sent;

    event Distributed(address indexed sender, address indexed token, bytes32 indexed id, uint256 recipients);

    error AlreadySent(bytes32 id);
    error BadLengths(uint256 recipients, uint256 amounts);
    error ZeroRecipient(uint256 index);

    /// @notice Pays everyone or nobody. The caller approves this contract first.
    /// @param id Any value that the caller has not used. A batch that reverts does not use it up.
    function distribute(IERC20 token, bytes32 id, address[] calldata recipients, uint256[] calldata amounts) external {
        require(!_sent[msg.sender][id], AlreadySent(id));
        require(
            recipients.length > 0 && recipients.length == amounts.length,
            BadLengths(recipients.length, amounts.length)
        );
        _sent[msg.sender][id] = true;
        for (uint256 i; i < recipients.length; ++i) {
            require(recipients[i] != address(0), ZeroRecipient(i));
            SafeERC20.safeTransferFrom(token, msg.sender, recipients[i], amounts[i]);
        }
        emit Distributed(msg.sender, address(token), id, recipients.length);
    }

    /// @notice Whether `sender` has sent each of the batches.
    function sent(address sender, bytes32[] calldata ids) external view returns (bool[] memory flags) {
        flags = new bool[](ids.length);
        for (uint256 i; i < ids.length; ++i) flags[i] = _sent[sender][ids[i]];
    }
}
