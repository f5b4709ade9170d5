// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Governor} from "@openzeppelin/contracts/governance/Governor.sol";
import {IVotes} from "@openzeppelin/contracts/governance/utils/IVotes.sol";
import {IERC20} from "@openzeppelin/contracts/interfaces/IERC20.sol";
import {IERC5805} from "@openzeppelin/contracts/interfaces/IERC5805.sol";
import {IERC6372} from "@openzeppelin/contracts/interfaces/IERC6372.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {Time} from "@openzeppelin/contracts/utils/types/Time.sol";
import {FactoryMade} from "./FactoryMade.sol";
import {GovernorBallots} from "./GovernorBallots.sol";

/// @param votingPeriod In ticks of the token's clock: seconds or blocks.
/// @param executionDelay Ticks from the deadline until a passed proposal may execute.
/// @param quorumBps The share of power that must vote For or Abstain, in hundredths of a percent.
/// @param proposalThreshold The power that an author needs, in base units.
struct GovernorSettings {
    uint32 votingPeriod;
    uint32 executionDelay;
    uint16 quorumBps;
    uint256 proposalThreshold;
}

/// @notice A token's voting contract, and its treasury. Used through clones, whose settings never change.
contract SpaceGovernor is FactoryMade, GovernorBallots {
    /// @param createdAt A Unix time. `snapshot`, `deadline`, `executableAt` and `clock` are on the token's clock.
    struct Summary {
        ProposalState state;
        address proposer;
        uint256 createdAt;
        uint256 snapshot;
        uint256 deadline;
        uint256 executableAt;
        uint256 clock;
        uint256 quorum;
        uint256 againstVotes;
        uint256 forVotes;
        uint256 abstainVotes;
        uint256 voterCount;
    }

    string private constant NAME = "Hustings";
    uint256 private constant BPS = 10_000;

    IERC5805 private _token;
    uint32 private _votingPeriod;
    uint32 private _executionDelay;
    uint16 private _quorumBps;
    bool private _tokenHasClock;
    bool private _tokenHasPastSupply;
    uint256 private _proposalThreshold;

    error AlreadyInitialized();
    error ZeroVotingPeriod();
    error QuorumAboveWhole(uint256 quorumBps);
    error NotVotingToken(address token);
    error ExecutionTooEarly(uint256 proposalId, uint256 executableAt);

    constructor() Governor(NAME) {
        // Marks the implementation itself as initialised.
        _votingPeriod = 1;
    }

    function initialize(address token_, GovernorSettings calldata settings) external onlyFactory {
        require(_votingPeriod == 0, AlreadyInitialized());
        require(settings.votingPeriod > 0, ZeroVotingPeriod());
        require(settings.quorumBps <= BPS, QuorumAboveWhole(settings.quorumBps));
        _token = IERC5805(token_);
        _votingPeriod = settings.votingPeriod;
        _executionDelay = settings.executionDelay;
        _quorumBps = settings.quorumBps;
        _proposalThreshold = settings.proposalThreshold;

        // ERC-5805 makes the clock optional and has no past supply. What the token offers is settled once, here.
        _tokenHasClock = _tokenAnswers(abi.encodeCall(IERC6372.clock, ()));
        uint256 past = clock() - 1;
        _tokenHasPastSupply = _tokenAnswers(abi.encodeCall(IVotes.getPastTotalSupply, (past)));
        require(
            _tokenAnswers(abi.encodeCall(IVotes.getPastVotes, (address(this), past))) &&
                (_tokenHasPastSupply || _tokenAnswers(abi.encodeCall(IERC20.totalSupply, ()))),
            NotVotingToken(token_)
        );
    }

    /// @notice Proposes, and votes For with `amount` of the author's power. With zero the author can vote later.
    function proposeAndVote(
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        string memory description,
        uint256 amount
    ) external returns (uint256 proposalId) {
        proposalId = propose(targets, values, calldatas, description);
        if (amount > 0) castVoteWithAmount(proposalId, FOR, amount);
    }

    /// @notice All that changes or has a date, read at one block.
    function proposalSummary(uint256 proposalId) external view returns (Summary memory summary) {
        Record storage record = _record(proposalId);
        Tally storage tally = _tally(proposalId);
        summary.state = state(proposalId);
        summary.proposer = record.proposer;
        summary.createdAt = record.createdAt;
        summary.snapshot = record.snapshot;
        summary.deadline = record.deadline;
        summary.executableAt = _executableAt(proposalId);
        summary.clock = clock();
        summary.quorum = record.quorum;
        summary.againstVotes = tally.totals[AGAINST];
        summary.forVotes = tally.totals[FOR];
        summary.abstainVotes = tally.totals[ABSTAIN];
        summary.voterCount = tally.voterCount;
    }

    function executionDelay() external view returns (uint256) {
        return _executionDelay;
    }

    function quorumNumerator() external view returns (uint256) {
        return _quorumBps;
    }

    function quorumDenominator() external pure returns (uint256) {
        return BPS;
    }

    function name() public pure override returns (string memory) {
        return NAME;
    }

    function token() public view override returns (IERC5805) {
        return _token;
    }

    function clock() public view override returns (uint48) {
        return _tokenHasClock ? _token.clock() : Time.blockNumber();
    }

    function CLOCK_MODE() public view override returns (string memory) {
        return _tokenHasClock ? _token.CLOCK_MODE() : "mode=blocknumber&from=default";
    }

    function votingPeriod() public view override returns (uint256) {
        return _votingPeriod;
    }

    function proposalThreshold() public view override returns (uint256) {
        return _proposalThreshold;
    }

    /// @notice The chosen share, rounded up, of the supply less the treasury's own power. No holder can cast that power,
    /// so counting it would lock a treasury that holds most of its own token.
    /// @dev For a token with no past supply this uses today's. A proposal keeps the figure it was created with.
    function quorum(uint256 timepoint) public view override returns (uint256) {
        uint256 supply = _tokenHasPastSupply
            ? _token.getPastTotalSupply(timepoint)
            : IERC20(address(_token)).totalSupply();
        return Math.ceilDiv(Math.saturatingSub(supply, getVotes(address(this), timepoint)) * _quorumBps, BPS);
    }

    /// @notice A proposal that passes is `Queued` from its deadline on, with no call to `queue`.
    function proposalNeedsQueuing(uint256) public pure override returns (bool) {
        return true;
    }

    /// @notice When a passed proposal may execute, on the token's clock. Zero for any other proposal.
    function proposalEta(uint256 proposalId) public view override returns (uint256) {
        if (clock() <= proposalDeadline(proposalId)) return 0;
        return _quorumReached(proposalId) && _voteSucceeded(proposalId) ? _executableAt(proposalId) : 0;
    }

    function _executeOperations(
        uint256 proposalId,
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        bytes32 descriptionHash
    ) internal override {
        uint256 executableAt = _executableAt(proposalId);
        require(clock() >= executableAt, ExecutionTooEarly(proposalId, executableAt));
        super._executeOperations(proposalId, targets, values, calldatas, descriptionHash);
    }

    function _getVotes(address account, uint256 timepoint, bytes memory) internal view override returns (uint256) {
        return _token.getPastVotes(account, timepoint);
    }

    /// @dev The deadline's own tick still takes votes, so the delay starts after it.
    function _executableAt(uint256 proposalId) private view returns (uint256) {
        return proposalDeadline(proposalId) + 1 + _executionDelay;
    }

    /// @dev The gas is bounded because a fallback that writes, like wrapped ether's, burns all that it is given.
    function _tokenAnswers(bytes memory input) private view returns (bool) {
        (bool success, bytes memory answer) = address(_token).staticcall{gas: 1_000_000}(input);
        return success && answer.length >= 32;
    }
}
