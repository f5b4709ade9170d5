// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {GovernorSettings} from "@openzeppelin/contracts/governance/extensions/GovernorSettings.sol";
import {IVotes} from "@openzeppelin/contracts/governance/utils/IVotes.sol";
import {IERC20} from "@openzeppelin/contracts/interfaces/IERC20.sol";
import {IERC5805} from "@openzeppelin/contracts/interfaces/IERC5805.sol";
import {IERC6372} from "@openzeppelin/contracts/interfaces/IERC6372.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Time} from "@openzeppelin/contracts/utils/types/Time.sol";

/// @param votingPeriod In ticks of the token's clock: seconds or blocks.
/// @param executionDelay Ticks from the deadline until a passed proposal may execute.
/// @param voteExtension The ticks that others get to answer a vote that changes the outcome. It never changes.
/// @param quorumBps The share of the circulating power that must vote For or Abstain, in hundredths of a percent.
/// @param proposalThreshold The power that an author needs, in base units.
struct Rules {
    uint32 votingPeriod;
    uint32 executionDelay;
    uint32 voteExtension;
    uint16 quorumBps;
    uint256 proposalThreshold;
}

/// @notice A governor's token and rules. Proposals can change the rules, within bounds that leave the holders of half
/// the circulating power able to propose and to reach the quorum.
/// @dev The quorum has the functions and the event of `GovernorVotesQuorumFraction`, but not its code: that looks the
/// fraction up at the snapshot, and would find none for a proposal made in the governor's first tick.
abstract contract GovernorRules is GovernorSettings {
    uint256 private constant BPS = 10_000;
    uint256 private constant MAX_QUORUM_BPS = 5000;
    uint256 private constant MAX_PERIOD_DAYS = 90;
    uint256 private constant MAX_DELAY_DAYS = 30;
    uint256 private constant MAX_EXTENSION_DAYS = 7;
    uint256 private constant MINUTES_PER_DAY = 1440;
    /// @dev Ten blocks a second.
    uint256 private constant MAX_TICKS_PER_DAY = 864_000;

    uint32 private _executionDelay;
    uint32 private _voteExtension;
    uint16 private _quorumBps;
    uint32 private _ticksPerDay;
    IERC5805 private _token;
    bool private _tokenHasClock;
    bool private _tokenHasPastSupply;
    /// @dev One more than the quorum, so that zero means that no proposal has this snapshot.
    mapping(uint256 snapshot => uint256) private _fixedQuorums;

    event QuorumNumeratorUpdated(uint256 oldQuorumNumerator, uint256 newQuorumNumerator);
    event ExecutionDelaySet(uint256 oldExecutionDelay, uint256 newExecutionDelay);

    error AlreadyInitialized();
    error NotVotingToken(address token);
    error RuleOutOfBounds(uint256 value, uint256 least, uint256 most);

    constructor() GovernorSettings(0, 1, 0) {
        // Marks the implementation itself as initialised.
        _ticksPerDay = 1;
    }

    /// @notice The factory calls this in the transaction that makes the clone. Anyone can make and initialise a clone
    /// of their own, so only the factory's list shows where a governor came from.
    /// @param ticksPerDay_ How many blocks count as a day. It is ignored if the token counts seconds.
    /// @param mustDelegate False for a token whose holders are their own delegates without asking.
    function initialize(address token_, Rules calldata rules_, uint32 ticksPerDay_, bool mustDelegate) external {
        require(_ticksPerDay == 0, AlreadyInitialized());
        _token = IERC5805(token_);
        _inspectToken();
        _ticksPerDay = clock() == block.timestamp ? 1 days : ticksPerDay_;
        _requireWithin(_ticksPerDay, MINUTES_PER_DAY, MAX_TICKS_PER_DAY);
        _requireSpan(rules_.voteExtension, MAX_EXTENSION_DAYS);
        _voteExtension = rules_.voteExtension;
        _setVotingPeriod(rules_.votingPeriod);
        _requireSpan(rules_.votingPeriod, MAX_PERIOD_DAYS);
        _setExecutionDelay(rules_.executionDelay);
        _setQuorumBps(rules_.quorumBps);
        _setProposalThreshold(rules_.proposalThreshold);

        // Once the treasury is its own delegate, the token's checkpoints record what it holds. A token may refuse:
        // `circulatingPower` then goes by the balance.
        if (mustDelegate) try IVotes(token_).delegate(address(this)) {} catch {}
    }

    function setVotingPeriod(uint32 newVotingPeriod) public override {
        super.setVotingPeriod(newVotingPeriod);
        _requireSpan(newVotingPeriod, MAX_PERIOD_DAYS);
    }

    /// @notice Voting always starts at once, so only zero is accepted.
    function setVotingDelay(uint48 newVotingDelay) public override onlyGovernance {
        _requireWithin(newVotingDelay, 0, 0);
    }

    function setProposalThreshold(uint256 newProposalThreshold) public override {
        super.setProposalThreshold(newProposalThreshold);
        _requireWithin(newProposalThreshold, 0, _maxThreshold());
    }

    function setExecutionDelay(uint32 newExecutionDelay) external onlyGovernance {
        _setExecutionDelay(newExecutionDelay);
    }

    function updateQuorumNumerator(uint256 newQuorumNumerator) external onlyGovernance {
        _setQuorumBps(newQuorumNumerator);
    }

    /// @notice The rules in force for a proposal made now.
    function rules() external view returns (Rules memory) {
        return Rules(uint32(votingPeriod()), _executionDelay, _voteExtension, _quorumBps, proposalThreshold());
    }

    function token() public view returns (IERC5805) {
        return _token;
    }

    function clock() public view override returns (uint48) {
        return _tokenHasClock ? _token.clock() : Time.blockNumber();
    }

    function CLOCK_MODE() public view override returns (string memory) {
        return _tokenHasClock ? _token.CLOCK_MODE() : "mode=blocknumber&from=default";
    }

    function ticksPerDay() public view returns (uint256) {
        return _ticksPerDay;
    }

    function executionDelay() public view returns (uint256) {
        return _executionDelay;
    }

    /// @notice Named as in `GovernorPreventLateQuorum`, for the tools that know it.
    function lateQuorumVoteExtension() public view returns (uint48) {
        return _voteExtension;
    }

    function quorumNumerator() external view returns (uint256) {
        return _quorumBps;
    }

    function quorumDenominator() external pure returns (uint256) {
        return BPS;
    }

    /// @notice The chosen threshold, or half the circulating power if burning or funding the treasury has made that less.
    function proposalThreshold() public view override returns (uint256) {
        return Math.min(super.proposalThreshold(), _maxThreshold());
    }

    /// @notice For a proposal's snapshot, the quorum that it was made with. For any other tick, today's share of the
    /// circulating power, rounded up.
    function quorum(uint256 timepoint) public view override returns (uint256) {
        uint256 fixedQuorum = _fixedQuorums[timepoint];
        return fixedQuorum > 0 ? fixedQuorum - 1 : Math.ceilDiv(circulatingPower(timepoint) * _quorumBps, BPS);
    }

    /// @notice The supply less the treasury's own tokens and any power delegated to it.
    /// @dev Where the token keeps no history of a figure, this uses today's: the supply if there is no past supply, and
    /// the treasury's balance while it is not its own delegate.
    function circulatingPower(uint256 timepoint) public view returns (uint256) {
        uint256 supply = _tokenHasPastSupply
            ? _token.getPastTotalSupply(timepoint)
            : IERC20(address(_token)).totalSupply();
        supply = Math.saturatingSub(supply, getVotes(address(this), timepoint));
        (, uint256 delegate) = _askToken(_token, IVotes.delegates.selector, uint160(address(this)), 0);
        if (delegate == uint160(address(this))) return supply;
        (, uint256 balance) = _askToken(_token, IERC20.balanceOf.selector, uint160(address(this)), 0);
        return Math.saturatingSub(supply, balance);
    }

    function _fixQuorum(uint256 snapshot) internal {
        _fixedQuorums[snapshot] = quorum(snapshot) + 1;
    }

    function _getVotes(address account, uint256 timepoint, bytes memory) internal view override returns (uint256) {
        return _token.getPastVotes(account, timepoint);
    }

    /// @dev Calls a view function of up to two arguments, and gives zero if it fails. The gas is bounded because a
    /// fallback that writes, like wrapped ether's, burns all that it is given.
    function _askToken(
        IERC5805 source,
        bytes4 selector,
        uint256 first,
        uint256 second
    ) internal view returns (bool known, uint256 answer) {
        assembly ("memory-safe") {
            let input := mload(0x40)
            mstore(input, selector)
            mstore(add(input, 4), first)
            mstore(add(input, 36), second)
            known := staticcall(1000000, source, input, 68, 0, 32)
            known := and(known, gt(returndatasize(), 31))
            answer := mul(known, mload(0))
        }
    }

    /// @dev ERC-5805 makes the clock optional and has no past supply. What the token offers is settled once, here.
    function _inspectToken() private {
        (_tokenHasClock, ) = _askToken(_token, IERC6372.clock.selector, 0, 0);
        uint256 past = clock() - 1;
        (_tokenHasPastSupply, ) = _askToken(_token, IVotes.getPastTotalSupply.selector, past, 0);
        (bool hasPastVotes, ) = _askToken(_token, IVotes.getPastVotes.selector, uint160(address(this)), past);
        (bool hasSupply, ) = _askToken(_token, IERC20.totalSupply.selector, 0, 0);
        require(hasPastVotes && (_tokenHasPastSupply || hasSupply), NotVotingToken(address(_token)));
    }

    function _setExecutionDelay(uint32 ticks) private {
        _requireWithin(ticks, 0, MAX_DELAY_DAYS * _ticksPerDay);
        emit ExecutionDelaySet(_executionDelay, ticks);
        _executionDelay = ticks;
    }

    function _setQuorumBps(uint256 bps) private {
        _requireWithin(bps, 0, MAX_QUORUM_BPS);
        emit QuorumNumeratorUpdated(_quorumBps, bps);
        _quorumBps = uint16(bps);
    }

    function _maxThreshold() private view returns (uint256) {
        return Math.ceilDiv(circulatingPower(clock() - 1), 2);
    }

    /// @dev From one minute to `mostDays`.
    function _requireSpan(uint256 ticks, uint256 mostDays) private view {
        _requireWithin(ticks, _ticksPerDay / MINUTES_PER_DAY, mostDays * _ticksPerDay);
    }

    function _requireWithin(uint256 value, uint256 least, uint256 most) private pure {
        require(value >= least && value <= most, RuleOutOfBounds(value, least, most));
    }
}
