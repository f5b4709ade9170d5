// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Governor} from "@openzeppelin/contracts/governance/Governor.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {GovernorCommits} from "./GovernorCommits.sol";

/// @notice A token's voting contract, and its treasury. Used through clones, which cannot be upgraded.
contract SpaceGovernorV2 is GovernorCommits {
    /// @dev It begins with the fields of version 1's summary.
    /// @param createdAt A Unix time. Every other time is on the token's clock.
    /// @param lastDeadline No extension goes past this.
    /// @param expiresAt The first tick at which the proposal can no longer execute.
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
        uint256 firstDeadline;
        uint256 lastDeadline;
        uint256 expiresAt;
        bool turnedTooLate;
    }

    string private constant NAME = "Hustings";
    /// @dev How far a deadline can move in all, in extensions.
    uint256 private constant MAX_EXTENSIONS = 4;
    uint256 private constant EXPIRY_DAYS = 14;

    /// @dev As in `GovernorPreventLateQuorum`.
    event ProposalExtended(uint256 indexed proposalId, uint64 extendedDeadline);

    error ExecutionTooEarly(uint256 proposalId, uint256 executableAt);

    constructor() Governor(NAME) {}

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

    /// @notice Queues the proposal first if nobody has, so that executing takes one transaction.
    function execute(
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        bytes32 descriptionHash
    ) public payable override returns (uint256) {
        if (state(getProposalId(targets, values, calldatas, descriptionHash)) == ProposalState.Succeeded) {
            queue(targets, values, calldatas, descriptionHash);
        }
        return super.execute(targets, values, calldatas, descriptionHash);
    }

    function relay(address target, uint256 value, bytes calldata data) public payable override onlyGovernance {
        _call(target, value, data);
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
        summary.executableAt = _executableAt(record);
        summary.clock = clock();
        summary.quorum = quorum(record.snapshot);
        summary.againstVotes = tally.totals[AGAINST];
        summary.forVotes = tally.totals[FOR];
        summary.abstainVotes = tally.totals[ABSTAIN];
        summary.voterCount = record.voterCount;
        summary.firstDeadline = record.firstDeadline;
        summary.lastDeadline = _lastDeadline(record);
        summary.expiresAt = _expiresAt(record);
        summary.turnedTooLate = record.turnedTooLate;
    }

    function name() public pure override returns (string memory) {
        return NAME;
    }

    function state(uint256 proposalId) public view override returns (ProposalState) {
        Record storage record = _record(proposalId);
        if (record.turnedTooLate) return ProposalState.Canceled;
        ProposalState stock = super.state(proposalId);
        bool awaitsExecution = stock == ProposalState.Succeeded || stock == ProposalState.Queued;
        return awaitsExecution && clock() >= _expiresAt(record) ? ProposalState.Expired : stock;
    }

    function proposalNeedsQueuing(uint256) public pure override returns (bool) {
        return true;
    }

    /// @dev Leaves a whole extension to answer a vote or commit that changes the outcome. `GovernorPreventLateQuorum`
    /// extends only when the quorum is first reached, and would miss a late change of the majority.
    ///
    /// Extensions must end, or a few small holders could keep a close vote open for ever. A plain limit would bring
    /// the last-second vote back, so the last extension serves only to answer a proposal that is passing. If it fails
    /// during that time and then passes again, nobody could answer, and it is cancelled.
    function _tallyUpdated(uint256 proposalId) internal override {
        Record storage record = _record(proposalId);
        bool passing = _quorumReached(proposalId) && _voteSucceeded(proposalId);
        if (passing == record.passing) return;
        record.passing = passing;

        uint256 extension = lateQuorumVoteExtension();
        uint256 deadline = clock() + extension;
        uint256 limit = passing ? _lastDeadline(record) : _lastDeadline(record) - extension;
        if (deadline > limit) {
            if (passing) {
                record.turnedTooLate = true;
                emit ProposalCanceled(proposalId);
                return;
            }
            deadline = limit;
        }
        if (deadline <= record.deadline) return;
        record.deadline = uint48(deadline);
        emit ProposalExtended(proposalId, uint64(deadline));
    }

    function _validateCancel(uint256 proposalId, address caller) internal view override returns (bool) {
        return state(proposalId) == ProposalState.Active && caller == proposalProposer(proposalId);
    }

    /// @dev The delay runs from the deadline, so queuing late neither postpones a proposal nor keeps it from expiring.
    function _queueOperations(
        uint256 proposalId,
        address[] memory,
        uint256[] memory,
        bytes[] memory,
        bytes32
    ) internal view override returns (uint48) {
        return uint48(_executableAt(_record(proposalId)));
    }

    function _executeOperations(
        uint256 proposalId,
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        bytes32
    ) internal override {
        uint256 executableAt = _executableAt(_record(proposalId));
        require(clock() >= executableAt, ExecutionTooEarly(proposalId, executableAt));
        for (uint256 i; i < targets.length; ++i) _call(targets[i], values[i], calldatas[i]);
    }

    /// @dev The EVM lets a call to an address with no code succeed, which would use up a proposal and do nothing.
    function _call(address target, uint256 value, bytes memory input) private {
        require(input.length == 0 || target.code.length > 0, Address.AddressEmptyCode(target));
        (bool success, bytes memory answer) = target.call{value: value}(input);
        Address.verifyCallResult(success, answer);
    }

    function _lastDeadline(Record storage record) private view returns (uint256) {
        return record.firstDeadline + MAX_EXTENSIONS * lateQuorumVoteExtension();
    }

    /// @dev The deadline's own tick still takes votes, so the delay starts after it.
    function _executableAt(Record storage record) private view returns (uint256) {
        return uint256(record.deadline) + 1 + record.executionDelay;
    }

    function _expiresAt(Record storage record) private view returns (uint256) {
        return _executableAt(record) + EXPIRY_DAYS * ticksPerDay();
    }
}
