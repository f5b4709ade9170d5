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

/// The interface of ENS's Universal Resolver. A name with gateways is looked up off-chain, directly or in a batch.
contract TinyUniversalResolver {
    struct Request {
        address sender;
        string[] urls;
        bytes data;
    }

    error ResolverNotFound(bytes name);
    error OffchainLookup(address sender, string[] urls, bytes callData, bytes4 callback, bytes extraData);

    mapping(bytes32 => address) private _addresses;
    mapping(bytes32 => string[]) private _gateways;
    mapping(bytes32 => bool) private _batched;
    mapping(address => string) private _names;
    mapping(address => bytes32) private _nodes;

    function set(bytes32 node, address account, string calldata name) external {
        _addresses[node] = account;
        _names[account] = name;
        _nodes[account] = node;
    }

    function setGateways(bytes32 node, string[] memory urls, bool batched) external {
        _gateways[node] = urls;
        _batched[node] = batched;
    }

    function resolve(bytes calldata name, bytes calldata data) external view returns (bytes memory, address) {
        bytes32 node = _namehash(name);
        require(keccak256(data) == keccak256(abi.encodeWithSignature("addr(bytes32)", node)));
        if (_gateways[node].length > 0) _lookUp(node, data);
        if (_addresses[node] == address(0)) revert ResolverNotFound(name);
        return (abi.encode(_addresses[node]), address(this));
    }

    function reverse(bytes calldata account, uint256 coinType) external view returns (string memory, address, address) {
        require(coinType == 60);
        address owner = address(bytes20(account));
        if (_gateways[_nodes[owner]].length > 0) _lookUp(_nodes[owner], account);
        return (_names[owner], address(this), address(this));
    }

    /// The response 0xaa asks for one more lookup.
    function resolveCallback(bytes memory response, bytes calldata extra) external view returns (bytes memory, address) {
        bytes32 node = bytes32(extra);
        if (_batched[node]) {
            (bool[] memory failures, bytes[] memory responses) = abi.decode(response, (bool[], bytes[]));
            require(!failures[0]);
            response = responses[0];
        }
        if (keccak256(response) == keccak256(hex"aa")) _lookUp(node, response);
        return (response, address(this));
    }

    function _lookUp(bytes32 node, bytes memory data) private view {
        string[] memory urls = _gateways[node];
        if (_batched[node]) {
            Request[] memory requests = new Request[](1);
            requests[0] = Request(address(this), urls, data);
            data = abi.encodeWithSelector(0xa780bab6, requests);
            urls = new string[](1);
            urls[0] = "x-batch-gateway:true";
        }
        revert OffchainLookup(address(this), urls, data, this.resolveCallback.selector, abi.encode(node));
    }

    function _namehash(bytes calldata name) private pure returns (bytes32) {
        uint256 end = 1 + uint256(uint8(name[0]));
        if (end == 1) return 0;
        return keccak256(abi.encode(_namehash(name[end:]), keccak256(name[1:end])));
    }
}
