// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// An ERC-1271 voter that misbehaves in the way it is told to.
contract HostileWallet {
    enum Habit {
        Accept,
        Revert,
        BurnGas,
        ReturnBomb,
        ShortAnswer,
        WrongAnswer,
        Reenter,
        AcceptSlowly
    }

    bytes4 private constant YES = 0x1626ba7e;

    Habit private _habit;

    constructor(Habit habit) {
        _habit = habit;
    }

    function setHabit(Habit habit) external {
        _habit = habit;
    }

    /// With `Reenter`, the signature is the call to make to the governor. The wallet accepts if that call works.
    function isValidSignature(bytes32, bytes calldata signature) external returns (bytes4) {
        Habit habit = _habit;
        if (habit == Habit.Revert) {
            assembly {
                mstore(0, YES)
                revert(0, 32)
            }
        }
        if (habit == Habit.BurnGas) {
            assembly {
                invalid()
            }
        }
        if (habit == Habit.ReturnBomb) {
            assembly {
                return(0, 450000)
            }
        }
        if (habit == Habit.ShortAnswer) {
            assembly {
                mstore(0, YES)
                return(0, 4)
            }
        }
        if (habit == Habit.Reenter) Address.functionCall(msg.sender, signature);
        if (habit == Habit.AcceptSlowly) {
            uint256 until = gasleft() - 480_000;
            while (gasleft() > until) {}
        }
        return habit == Habit.WrongAnswer ? bytes4(0xffffffff) : YES;
    }
}

/// Holds a lender's tokens for the length of one call, as a flash loan would let it.
contract Borrower {
    function borrowAndCall(IERC20 token, uint256 amount, address target, bytes calldata input) external {
        token.transferFrom(msg.sender, address(this), amount);
        Address.functionCall(target, input);
        token.transfer(msg.sender, amount);
    }
}

/// The least that ERC-5805 asks for: no clock and no past supply. It reverts for an account that was never given power.
contract BareVotesToken {
    uint256 public totalSupply;
    mapping(address => uint256) private _power;

    function mint(address to, uint256 amount) external {
        totalSupply += amount;
        _power[to] += amount;
    }

    function getPastVotes(address account, uint256) external view returns (uint256) {
        require(_power[account] > 0 || account == msg.sender);
        return _power[account];
    }
}
