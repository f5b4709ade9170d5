// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Clones} from "@openzeppelin/contracts/proxy/Clones.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Rules} from "./GovernorRules.sol";
import {SpaceGovernorV2} from "./SpaceGovernorV2.sol";
import {SpaceTokenV2, TokenSettings} from "./SpaceTokenV2.sol";

/// @notice Makes tokens and governors as clones, and lists them without logs. It has no owner and takes no fee.
/// @dev A clone's address follows from its creator, so a reorganisation cannot hand an address that people already pay
/// into to somebody else.
contract SpaceFactoryV2 {
    struct Space {
        address token;
        address governor;
    }

    /// @param official Whether it was made with the token, or succeeds one that was. Anybody can make one that is not.
    struct GovernorEntry {
        address governor;
        address token;
        address creator;
        bool official;
    }

    struct Origin {
        address token;
        address creator;
        bool official;
    }

    /// @dev The rules as version 1 takes them.
    struct RulesWithoutExtension {
        uint32 votingPeriod;
        uint32 executionDelay;
        uint16 quorumBps;
        uint256 proposalThreshold;
    }

    /// @dev It has this address on every chain, and need not be deployed. Its `officialGovernor` and `governorEntry`
    /// have the same form as this contract's.
    SpaceFactoryV2 private constant VERSION_1 = SpaceFactoryV2(0x55D8ef76eF6953B684d935C0438e2c6A0940aaeB);

    address public immutable tokenImplementation;
    address public immutable governorImplementation;

    mapping(address creator => address[] tokens) private _tokens;
    mapping(address token => address[] governors) private _governors;
    mapping(address governor => Origin) private _origins;
    mapping(address creator => uint256) private _made;

    event SpaceCreated(address indexed creator, address indexed token, address governor);
    event GovernorCreated(address indexed creator, address indexed token, address governor, bool official);
    event GovernorMoved(address indexed from, address indexed to);

    error ImplementationMissing(address implementation);
    error ThresholdAboveCap(uint256 threshold, uint256 cap);
    error NotVersion1Governor(address caller);
    error AlreadyMoved(address successor);

    /// @dev The implementations are deployed first, each in a transaction of its own.
    constructor(address token, address governor) {
        require(token.code.length > 0, ImplementationMissing(token));
        require(governor.code.length > 0, ImplementationMissing(governor));
        tokenImplementation = token;
        governorImplementation = governor;
    }

    /// @notice Makes a token, whose supply goes to the caller, and its official governor.
    function createSpace(
        TokenSettings calldata tokenSettings,
        Rules memory rules
    ) public returns (address token, address governor) {
        bytes32 salt = _nextSalt();
        token = Clones.cloneDeterministic(tokenImplementation, salt);
        SpaceTokenV2(token).initialize(tokenSettings, msg.sender);
        uint256 cap = SpaceTokenV2(token).cap();
        require(rules.proposalThreshold <= cap, ThresholdAboveCap(rules.proposalThreshold, cap));
        _tokens[msg.sender].push(token);
        governor = _createGovernor(salt, Origin(token, msg.sender, true), rules, 1 days);
        emit SpaceCreated(msg.sender, token, governor);
    }

    /// @notice The same, for programs that were written for version 1. The extension is a fifth of the voting period,
    /// from a minute to a day.
    function createSpace(
        TokenSettings calldata tokenSettings,
        RulesWithoutExtension calldata rules
    ) external returns (address token, address governor) {
        uint32 extension = uint32(Math.min(Math.max(rules.votingPeriod / 5, 1 minutes), 1 days));
        return
            createSpace(
                tokenSettings,
                Rules(rules.votingPeriod, rules.executionDelay, extension, rules.quorumBps, rules.proposalThreshold)
            );
    }

    /// @notice Makes a governor for any ERC-5805 token. It needs nobody's consent and so proves none.
    /// @param ticksPerDay How many blocks count as a day. It is ignored if the token counts seconds.
    function createGovernor(address token, Rules calldata rules, uint32 ticksPerDay) external returns (address governor) {
        return _createGovernor(_nextSalt(), Origin(token, msg.sender, false), rules, ticksPerDay);
    }

    /// @notice Makes the caller's successor at `successorAddress`, with its token, creator and standing. A version 1
    /// governor calls this in a passed proposal, whose later actions send the treasury there.
    /// @dev It works once. Passed proposals of version 1 never expire, and an old one must not undo the move.
    function moveFromVersion1(Rules calldata rules, uint32 ticksPerDay) external returns (address governor) {
        GovernorEntry memory entry = _version1Entry(msg.sender);
        require(entry.token != address(0), NotVersion1Governor(msg.sender));
        require(successorOf(msg.sender) == address(0), AlreadyMoved(successorAddress(msg.sender)));
        Origin memory origin = Origin(entry.token, entry.creator, entry.official);
        governor = _createGovernor(_successorSalt(msg.sender), origin, rules, ticksPerDay);
        emit GovernorMoved(msg.sender, governor);
    }

    /// @notice Up to `limit` of the spaces that `creator` made with this factory, from position `start`, oldest first.
    function spacesOf(
        address creator,
        uint256 start,
        uint256 limit
    ) external view returns (Space[] memory spaces, uint256 total) {
        address[] storage tokens = _tokens[creator];
        total = tokens.length;
        spaces = new Space[](Math.min(Math.saturatingSub(total, start), limit));
        for (uint256 i; i < spaces.length; ++i) {
            spaces[i] = Space(tokens[start + i], officialGovernor(tokens[start + i]));
        }
    }

    /// @notice Up to `limit` of the governors that this factory made for `token`, from position `start`, oldest first.
    function governorsOf(
        address token,
        uint256 start,
        uint256 limit
    ) external view returns (GovernorEntry[] memory governors, uint256 total) {
        total = _governors[token].length;
        governors = new GovernorEntry[](Math.min(Math.saturatingSub(total, start), limit));
        for (uint256 i; i < governors.length; ++i) governors[i] = governorEntry(_governors[token][start + i]);
    }

    /// @notice The present official governor of a token that either version made, or zero for any other token.
    function officialGovernor(address token) public view returns (address) {
        address[] storage governors = _governors[token];
        if (governors.length > 0 && _origins[governors[0]].official) return governors[0];
        if (address(VERSION_1).code.length == 0) return address(0);
        address first = VERSION_1.officialGovernor(token);
        address successor = successorOf(first);
        return successor == address(0) ? first : successor;
    }

    /// @notice Who made a token with either version, or zero for any other token.
    function creatorOf(address token) external view returns (address) {
        address governor = officialGovernor(token);
        address creator = _origins[governor].creator;
        return creator == address(0) ? _version1Entry(governor).creator : creator;
    }

    /// @notice Where `governor` came from. The token is zero if this factory did not make it.
    function governorEntry(address governor) public view returns (GovernorEntry memory) {
        Origin storage origin = _origins[governor];
        return GovernorEntry(governor, origin.token, origin.creator, origin.official);
    }

    /// @notice The governor to which a version 1 governor has moved, or zero.
    function successorOf(address governor) public view returns (address) {
        address successor = successorAddress(governor);
        return successor.code.length > 0 ? successor : address(0);
    }

    /// @notice Where the successor of a version 1 governor is, or will be. Nobody else can put a contract there.
    function successorAddress(address governor) public view returns (address) {
        return Clones.predictDeterministicAddress(governorImplementation, _successorSalt(governor));
    }

    function _createGovernor(
        bytes32 salt,
        Origin memory origin,
        Rules memory rules,
        uint32 ticksPerDay
    ) private returns (address governor) {
        governor = Clones.cloneDeterministic(governorImplementation, salt);
        _governors[origin.token].push(governor);
        _origins[governor] = origin;
        emit GovernorCreated(origin.creator, origin.token, governor, origin.official);
        // This refuses a token with no code yet, so no stranger's governor can come before the one made with a token.
        SpaceGovernorV2(payable(governor)).initialize(origin.token, rules, ticksPerDay, !origin.official);
    }

    function _nextSalt() private returns (bytes32) {
        return keccak256(abi.encode(msg.sender, _made[msg.sender]++, msg.data));
    }

    function _version1Entry(address governor) private view returns (GovernorEntry memory entry) {
        if (address(VERSION_1).code.length > 0) entry = VERSION_1.governorEntry(governor);
    }

    function _successorSalt(address governor) private pure returns (bytes32) {
        return bytes32(uint256(uint160(governor)));
    }
}
