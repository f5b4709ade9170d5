// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Proxy} from "@openzeppelin/contracts/proxy/Proxy.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// @notice Never deployed. For the length of one `eth_call`, a state override puts this code at a governor's address
/// and the governor's own code at `GOVERNOR_CODE`. Actions then run from the treasury, in order, with no vote.
contract ActionSimulator is Proxy {
    address private constant GOVERNOR_CODE = address(0x600d0000);

    /// @return done How many actions worked before one failed.
    /// @return reason The revert data of the one that failed.
    function simulateActions(
        address[] calldata targets,
        uint256[] calldata values,
        bytes[] calldata calldatas
    ) external returns (uint256 done, bytes memory reason) {
        for (; done < targets.length; ++done) {
            address target = targets[done];
            if (calldatas[done].length > 0 && target.code.length == 0) {
                return (done, abi.encodeWithSelector(Address.AddressEmptyCode.selector, target));
            }
            if (values[done] > address(this).balance) {
                return (done, abi.encodeWithSignature("InsufficientBalance(uint256,uint256)", address(this).balance, values[done]));
            }
            (bool success, bytes memory answer) = target.call{value: values[done]}(calldatas[done]);
            if (!success) return (done, answer);
        }
    }

    receive() external payable {}

    function _implementation() internal pure override returns (address) {
        return GOVERNOR_CODE;
    }
}
