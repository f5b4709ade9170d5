// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {GovernorRecords} from "./GovernorRecords.sol";

/// @notice Counts one final vote for each voter, of any amount up to their power, and lists the votes without logs.
abstract contract GovernorTally is GovernorRecords {
    /// @param support 0 Against, 1 For, 2 Abstain.
    struct Vote {
        address voter;
        uint8 support;
        uint256 amount;
    }

    /// @dev A receipt is the one slot that a vote must fill anyway. From the top it holds the previous voter
    /// (160 bits), which chains the votes into a list, the amount (94 bits) and the support (2 bits). Amounts are
    /// never zero, so neither is a receipt. An amount of `LARGE` or more takes a second slot.
    struct Tally {
        uint256[3] totals;
        address lastVoter;
        uint96 voterCount;
        mapping(address voter => uint256) receipts;
        mapping(address voter => uint256) largeAmounts;
    }

    uint8 internal constant AGAINST = 0;
    uint8 internal constant FOR = 1;
    uint8 internal constant ABSTAIN = 2;
    uint256 private constant LARGE = 2 ** 94 - 1;

    mapping(uint256 proposalId => Tally) private _tallies;

    error ZeroAmount();
    error AmountAbovePower(uint256 amount, uint256 power);

    function COUNTING_MODE() external pure returns (string memory) {
        return "support=bravo&quorum=for,abstain";
    }

    /// @notice Votes with part of the caller's power. The rest cannot be used later.
    function castVoteWithAmount(uint256 proposalId, uint8 support, uint256 amount) public returns (uint256) {
        _validateStateBitmap(proposalId, _encodeStateBitmap(ProposalState.Active));
        uint256 power = getVotes(msg.sender, proposalSnapshot(proposalId));
        require(amount <= power, AmountAbovePower(amount, power));
        _countVote(proposalId, msg.sender, support, amount, "");
        emit VoteCast(msg.sender, proposalId, support, amount, "");
        return amount;
    }

    function hasVoted(uint256 proposalId, address account) public view returns (bool) {
        return _tallies[proposalId].receipts[account] != 0;
    }

    function proposalVotes(
        uint256 proposalId
    ) external view returns (uint256 againstVotes, uint256 forVotes, uint256 abstainVotes) {
        uint256[3] storage totals = _tallies[proposalId].totals;
        return (totals[AGAINST], totals[FOR], totals[ABSTAIN]);
    }

    /// @notice The vote of each of `voters`. An amount of zero means that they have not voted.
    function votesOf(uint256 proposalId, address[] calldata voters) external view returns (Vote[] memory votes) {
        votes = new Vote[](voters.length);
        for (uint256 i; i < voters.length; ++i) (votes[i], ) = _readVote(_tallies[proposalId], voters[i]);
    }

    /// @notice Up to `limit` votes, newest first.
    /// @param from Zero for the first page, then the `next` of the page before.
    /// @return votes This page.
    /// @return next Zero after the last page.
    function listVotes(
        uint256 proposalId,
        address from,
        uint256 limit
    ) external view returns (Vote[] memory votes, address next) {
        Tally storage tally = _tallies[proposalId];
        next = from == address(0) ? tally.lastVoter : from;
        if (tally.receipts[next] == 0) return (votes, address(0));
        votes = new Vote[](limit < tally.voterCount ? limit : tally.voterCount);
        uint256 found;
        while (found < votes.length && next != address(0)) (votes[found++], next) = _readVote(tally, next);
        assembly ("memory-safe") {
            mstore(votes, found)
        }
    }

    /// @dev No `params` are defined. They are refused, lest a voter who sent an amount there cast all their power.
    function _countVote(
        uint256 proposalId,
        address account,
        uint8 support,
        uint256 amount,
        bytes memory params
    ) internal override returns (uint256) {
        require(params.length == 0, GovernorInvalidVoteParams());
        require(support <= ABSTAIN, GovernorInvalidVoteType());
        require(amount > 0, ZeroAmount());
        require(!hasVoted(proposalId, account), GovernorAlreadyCastVote(account));
        Tally storage tally = _tallies[proposalId];
        _writeReceipt(tally, account, support, amount, tally.lastVoter);
        tally.totals[support] += amount;
        tally.lastVoter = account;
        ++tally.voterCount;
        return amount;
    }

    /// @dev The caller updates the totals, `lastVoter` and `voterCount`, which a batch does once for all its ballots.
    function _writeReceipt(
        Tally storage tally,
        address voter,
        uint8 support,
        uint256 amount,
        address previous
    ) internal {
        if (amount >= LARGE) {
            tally.largeAmounts[voter] = amount;
            amount = LARGE;
        }
        tally.receipts[voter] = (uint256(uint160(previous)) << 96) | (amount << 2) | support;
    }

    function _tally(uint256 proposalId) internal view returns (Tally storage) {
        return _tallies[proposalId];
    }

    function _quorumReached(uint256 proposalId) internal view override returns (bool) {
        uint256[3] storage totals = _tallies[proposalId].totals;
        return totals[FOR] + totals[ABSTAIN] >= _record(proposalId).quorum;
    }

    function _voteSucceeded(uint256 proposalId) internal view override returns (bool) {
        uint256[3] storage totals = _tallies[proposalId].totals;
        return totals[FOR] > totals[AGAINST];
    }

    function _readVote(Tally storage tally, address voter) private view returns (Vote memory vote, address previous) {
        uint256 receipt = tally.receipts[voter];
        uint256 amount = (receipt >> 2) & LARGE;
        if (amount == LARGE) amount = tally.largeAmounts[voter];
        return (Vote(voter, uint8(receipt & 3), amount), address(uint160(receipt >> 96)));
    }
}
