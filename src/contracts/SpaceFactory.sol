// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Clones} from "@openzeppelin/contracts/proxy/Clones.sol";
import {GovernorSettings, SpaceGovernor} from "./SpaceGovernor.sol";
import {SpaceToken, TokenSettings} from "./SpaceToken.sol";

/// @notice Makes tokens and governors as clones, and lists them without logs. It has no owner and takes no fee.
/// @dev A clone's address follows from its creator and settings, so a reorganisation cannot hand an address that
/// people already pay into to somebody else.
contract SpaceFactory {
    struct Space {
        address token;
        address governor;
    }

    /// @param official Whether it was made with the token. Anybody can make a governor that is not.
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

    address public immutable tokenImplementation = address(new SpaceToken());
    address public immutable governorImplementation = address(new SpaceGovernor());

    mapping(address creator => address[] tokens) private _tokens;
    mapping(address token => address[] governors) private _governors;
    mapping(address governor => Origin) private _origins;
    mapping(address creator => uint256) private _made;

    event SpaceCreated(address indexed creator, address indexed token, address governor);
    event GovernorCreated(address indexed creator, address indexed token, address governor, bool official);

    error ThresholdAboveCap(uint256 threshold, uint256 cap);

    /// @notice Makes a token, whose supply goes to the caller, and its official governor.
    function createSpace(
        TokenSettings calldata tokenSettings,
        GovernorSettings calldata governorSettings
    ) external returns (address token, address governor) {
        token = _clone(tokenImplementation);
        SpaceToken(token).initialize(tokenSettings, msg.sender);
        // Nobody could ever propose, and whatever the treasury received would be lost.
        uint256 cap = SpaceToken(token).cap();
        require(governorSettings.proposalThreshold <= cap, ThresholdAboveCap(governorSettings.proposalThreshold, cap));
        _tokens[msg.sender].push(token);
        governor = _createGovernor(token, governorSettings, true);
        emit SpaceCreated(msg.sender, token, governor);
    }

    /// @notice Makes a governor for any ERC-5805 token. It needs nobody's consent and so proves none.
    function createGovernor(address token, GovernorSettings calldata settings) external returns (address governor) {
        return _createGovernor(token, settings, false);
    }

    /// @notice Up to `limit` of the spaces that `creator` made, from position `start`, oldest first.
    function spacesOf(
        address creator,
        uint256 start,
        uint256 limit
    ) external view returns (Space[] memory spaces, uint256 total) {
        address[] storage tokens = _tokens[creator];
        total = tokens.length;
        spaces = new Space[](_pageLength(total, start, limit));
        for (uint256 i; i < spaces.length; ++i) {
            spaces[i] = Space(tokens[start + i], officialGovernor(tokens[start + i]));
        }
    }

    /// @notice Up to `limit` of the governors of `token`, from position `start`, oldest first.
    function governorsOf(
        address token,
        uint256 start,
        uint256 limit
    ) external view returns (GovernorEntry[] memory governors, uint256 total) {
        total = _governors[token].length;
        governors = new GovernorEntry[](_pageLength(total, start, limit));
        for (uint256 i; i < governors.length; ++i) governors[i] = governorEntry(_governors[token][start + i]);
    }

    /// @notice The governor that was made with `token`, or zero if this factory did not make the token.
    function officialGovernor(address token) public view returns (address) {
        address[] storage governors = _governors[token];
        return governors.length > 0 && _origins[governors[0]].official ? governors[0] : address(0);
    }

    /// @notice Where `governor` came from. The token is zero if this factory did not make it.
    function governorEntry(address governor) public view returns (GovernorEntry memory) {
        Origin storage origin = _origins[governor];
        return GovernorEntry(governor, origin.token, origin.creator, origin.official);
    }

    function _createGovernor(
        address token,
        GovernorSettings calldata settings,
        bool official
    ) private returns (address governor) {
        governor = _clone(governorImplementation);
        // This refuses a token with no code yet, so no stranger's governor can come before the official one.
        SpaceGovernor(payable(governor)).initialize(token, settings);
        _governors[token].push(governor);
        _origins[governor] = Origin(token, msg.sender, official);
        emit GovernorCreated(msg.sender, token, governor, official);
    }

    function _clone(address implementation) private returns (address) {
        bytes32 salt = keccak256(abi.encode(msg.sender, _made[msg.sender]++, msg.data));
        return Clones.cloneDeterministic(implementation, salt);
    }

    function _pageLength(uint256 total, uint256 start, uint256 limit) private pure returns (uint256) {
        uint256 left = start < total ? total - start : 0;
        return left < limit ? left : limit;
    }
}
