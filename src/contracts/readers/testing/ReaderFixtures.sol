// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// A holder's balance is their address as a number, except for holders that it treats badly.
contract MoodyToken {
    function balanceOf(address holder) external pure returns (uint256) {
        uint256 mood = uint160(holder) >> 152;
        assembly {
            switch mood
            case 0xf1 { revert(0, 0) }
            case 0xf2 { invalid() }
            case 0xf3 { return(0, 5) }
            case 0xf4 { return(0, 0x1000000) }
        }
        return uint160(holder);
    }
}

/// Answers every call by burning all its gas.
contract GasSink {
    fallback() external {
        assembly { invalid() }
    }
}

/// Checkpoints on a chosen clock: 0 for time, 1 for blocks, 2 for a count of its own. Votes echo the timepoint.
contract ClockedToken {
    uint256 private immutable _mode;

    constructor(uint256 mode) {
        _mode = mode;
    }

    function clock() public view returns (uint256) {
        return _mode == 0 ? block.timestamp : _mode == 1 ? block.number : block.number * 7;
    }

    function balanceOf(address) external pure returns (uint256) {
        return 0;
    }

    function getPastVotes(address, uint256 timepoint) external view returns (uint256) {
        require(timepoint < clock());
        return timepoint;
    }
}

/// An ENS registry that is also the resolver of every name that has a record.
contract TinyEns {
    mapping(bytes32 => address) public addr;
    mapping(bytes32 => string) public name;

    function resolver(bytes32 node) external view returns (address) {
        return addr[node] != address(0) || bytes(name[node]).length != 0 ? address(this) : address(0);
    }

    function setAddr(bytes32 node, address account) external {
        addr[node] = account;
    }

    function setName(bytes32 node, string calldata text) external {
        name[node] = text;
    }
}

/// Keeps votes as COMP and UNI do: by block number, behind `getPriorVotes`, with no clock and no `getPastVotes`.
contract PriorVotesToken {
    struct Checkpoint {
        uint256 fromBlock;
        uint96 votes;
    }

    mapping(address => uint256) public balanceOf;
    mapping(address => Checkpoint[]) private _checkpoints;

    function set(address holder, uint256 balance, uint96 votes) external {
        balanceOf[holder] = balance;
        _checkpoints[holder].push(Checkpoint(block.number, votes));
    }

    function getPriorVotes(address holder, uint256 blockNumber) external view returns (uint96 votes) {
        require(blockNumber < block.number, "not yet determined");
        for (uint256 i; i < _checkpoints[holder].length; ++i) {
            if (_checkpoints[holder][i].fromBlock <= blockNumber) votes = _checkpoints[holder][i].votes;
        }
    }
}
