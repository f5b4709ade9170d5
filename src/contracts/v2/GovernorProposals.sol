// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {Clones} from "@openzeppelin/contracts/proxy/Clones.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {Question} from "../Question.sol";
import {GovernorRules} from "./GovernorRules.sol";

/// @notice Opens each proposal for votes at once, and keeps it whole in state, so that reading it needs no logs.
abstract contract GovernorProposals is GovernorRules {
    /// @param firstDeadline The deadline before any extension.
    /// @param executionDelay As it was when the proposal was made. New rules apply to new proposals only.
    /// @param passing Whether the proposal would pass with the votes so far.
    /// @param turnedTooLate Whether it began to pass when no time was left to answer, which cancels it.
    struct Record {
        address proposer;
        uint48 snapshot;
        uint48 deadline;
        address content;
        uint48 createdAt;
        uint48 firstDeadline;
        bytes32 questionHash;
        uint32 executionDelay;
        uint96 voterCount;
        bool passing;
        bool turnedTooLate;
    }

    /// @dev What fits in one contract (EIP-170) after a clone's 45 bytes.
    uint256 private constant MAX_CONTENT_BYTES = 24_531;

    uint256[] private _ids;
    mapping(uint256 proposalId => Record) private _records;

    error ProposalTooLarge(uint256 size, uint256 most);

    function proposalCount() external view returns (uint256) {
        return _ids.length;
    }

    /// @notice Up to `limit` ids from position `start`, oldest first.
    function proposalIds(uint256 start, uint256 limit) external view returns (uint256[] memory ids) {
        uint256 left = start < _ids.length ? _ids.length - start : 0;
        ids = new uint256[](left < limit ? left : limit);
        for (uint256 i; i < ids.length; ++i) ids[i] = _ids[start + i];
    }

    /// @return targets With `values` and `calldatas`, the actions. There may be none.
    /// @return values The wei that each action sends.
    /// @return calldatas The input of each action.
    /// @return description As `bytes`, because an author can send bytes that decoders refuse as a string.
    /// @return question What ballots quote. Always valid UTF-8.
    function proposalContent(
        uint256 proposalId
    )
        external
        view
        returns (
            address[] memory targets,
            uint256[] memory values,
            bytes[] memory calldatas,
            bytes memory description,
            string memory question
        )
    {
        address holder = _records[proposalId].content;
        require(holder != address(0), GovernorNonexistentProposal(proposalId));
        return abi.decode(Clones.fetchCloneArgs(holder), (address[], uint256[], bytes[], bytes, string));
    }

    function proposalSnapshot(uint256 proposalId) public view override returns (uint256) {
        return _records[proposalId].snapshot;
    }

    function proposalDeadline(uint256 proposalId) public view override returns (uint256) {
        return _records[proposalId].deadline;
    }

    function proposalProposer(uint256 proposalId) public view override returns (address) {
        return _records[proposalId].proposer;
    }

    function _record(uint256 proposalId) internal view returns (Record storage) {
        return _records[proposalId];
    }

    /// @dev Replaces the base, whose snapshot cannot lie in the past. Here it is the tick before this one: the author
    /// can vote in the same transaction, and nothing borrowed within that transaction is power.
    function _propose(
        address[] memory targets,
        uint256[] memory values,
        bytes[] memory calldatas,
        string memory description,
        address proposer
    ) internal override returns (uint256 proposalId) {
        if (targets.length != values.length || targets.length != calldatas.length) {
            revert GovernorInvalidProposalLength(targets.length, calldatas.length, values.length);
        }
        description = _withProposer(description, proposer);
        proposalId = getProposalId(targets, values, calldatas, keccak256(bytes(description)));
        Record storage record = _records[proposalId];
        if (record.content != address(0)) revert GovernorUnexpectedProposalState(proposalId, state(proposalId), 0);

        {
            bytes memory question = Question.extract(bytes(description));
            record.questionHash = keccak256(question);
            record.content = _storeAsCode(abi.encode(targets, values, calldatas, description, question));
        }
        uint48 snapshot = clock() - 1;
        uint48 deadline = snapshot + 1 + uint48(votingPeriod());
        record.createdAt = uint48(block.timestamp);
        record.firstDeadline = deadline;
        record.proposer = proposer;
        record.snapshot = snapshot;
        record.deadline = deadline;
        record.executionDelay = uint32(executionDelay());
        _fixQuorum(snapshot);
        _ids.push(proposalId);

        emit ProposalCreated(
            proposalId,
            proposer,
            targets,
            values,
            new string[](targets.length),
            calldatas,
            snapshot,
            deadline,
            description
        );
    }

    /// @dev Ends the description with OpenZeppelin's `#proposer=` suffix, unless it has one. The id then depends on the
    /// author, so nobody can take it, and with it the right to cancel, by sending a copy first.
    function _withProposer(string memory description, address proposer) private view returns (string memory) {
        // `propose` has found the text valid for its author. If it is valid for another too, it names nobody.
        if (!_isValidDescriptionForProposer(address(0), description)) return description;
        return string.concat(description, "\n\n#proposer=", Strings.toHexString(proposer));
    }

    /// @dev Code costs less than storage. A clone of the zero address does nothing when called.
    function _storeAsCode(bytes memory content) private returns (address) {
        require(content.length <= MAX_CONTENT_BYTES, ProposalTooLarge(content.length, MAX_CONTENT_BYTES));
        return Clones.cloneWithImmutableArgs(address(0), content);
    }
}
