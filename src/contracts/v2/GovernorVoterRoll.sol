// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IVotes} from "@openzeppelin/contracts/governance/utils/IVotes.sol";
import {IERC5805} from "@openzeppelin/contracts/interfaces/IERC5805.sol";
import {GovernorProposals} from "./GovernorProposals.sol";

/// @notice Counts one final vote for each voter, of any amount up to their power, and lists the votes without logs.
/// @dev A voter gets a number with their first vote, which takes one slot, once. On each proposal their vote is then a
/// mark of two bits in a slot that a group of 128 numbers shares: 0 for no vote, otherwise the support plus one. The
/// amount is stored only if it is less than their power, which the token remembers anyway.
abstract contract GovernorVoterRoll is GovernorProposals {
    /// @param support 0 Against, 1 For, 2 Abstain.
    struct Vote {
        address voter;
        uint8 support;
        uint256 amount;
    }

    struct Tally {
        uint256[3] totals;
        mapping(uint256 group => uint256) marks;
        mapping(address voter => uint256) partialAmounts;
    }

    uint8 internal constant AGAINST = 0;
    uint8 internal constant FOR = 1;
    uint8 internal constant ABSTAIN = 2;
    uint256 internal constant GROUP_SIZE = 128;

    /// @dev The voter who was numbered last (160 bits), and their number (96 bits).
    uint256 private _newest;
    /// @dev The voter with the number before (160 bits), through whom a group can be listed, and the voter's own number
    /// (96 bits). Numbers start at 1.
    mapping(address voter => uint256) private _entries;
    mapping(uint256 group => address) private _lastOfFullGroup;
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
        _countDirectVote(proposalId, msg.sender, support, amount, power);
        emit VoteCast(msg.sender, proposalId, support, amount, "");
        _tallyUpdated(proposalId);
        return amount;
    }

    function hasVoted(uint256 proposalId, address account) public view returns (bool) {
        (uint256 number, uint256 marks) = _lookUp(_tallies[proposalId], account);
        return _markIn(marks, number) != 0;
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
        for (uint256 i; i < voters.length; ++i) votes[i] = _readVote(proposalId, voters[i]);
    }

    /// @notice The marks of up to `limit` groups from group `start`. Number `n` has the two bits from bit `2 * (n % 128)`
    /// of group `n / 128`.
    function voteMarks(uint256 proposalId, uint256 start, uint256 limit) external view returns (uint256[] memory marks) {
        uint256 groups = uint96(_newest) / GROUP_SIZE + 1;
        uint256 left = start < groups ? groups - start : 0;
        marks = new uint256[](left < limit ? left : limit);
        for (uint256 i; i < marks.length; ++i) marks[i] = _tallies[proposalId].marks[start + i];
    }

    /// @notice The votes in one group whose marks have a bit in `mask`, highest number first. A reader passes all ones
    /// for the whole group, or the marks that are new to it.
    function listGroup(uint256 proposalId, uint256 group, uint256 mask) external view returns (Vote[] memory votes) {
        uint256 wanted = _tallies[proposalId].marks[group] & mask;
        address voter = group == uint96(_newest) / GROUP_SIZE ? _addressIn(_newest) : _lastOfFullGroup[group];
        votes = new Vote[](GROUP_SIZE);
        uint256 found;
        while (wanted != 0) {
            uint256 bits = uint256(3) << _shiftOf(_numberOf(voter));
            if (wanted & bits != 0) votes[found++] = _readVote(proposalId, voter);
            wanted &= ~bits;
            voter = _addressIn(_entries[voter]);
        }
        assembly ("memory-safe") {
            mstore(votes, found)
        }
    }

    /// @dev No `params` are defined. They are refused, lest a voter who sent an amount there cast all their power.
    function _countVote(
        uint256 proposalId,
        address account,
        uint8 support,
        uint256 power,
        bytes memory params
    ) internal override returns (uint256) {
        require(params.length == 0, GovernorInvalidVoteParams());
        _countDirectVote(proposalId, account, support, power, power);
        return power;
    }

    /// @dev The caller stores a partial amount, and updates the totals and the count of voters.
    /// @param number With `marks`, what `_lookUp` gave. They are passed on so that a commit reads each slot once.
    function _markVote(Tally storage tally, address voter, uint256 number, uint256 marks, uint8 support) internal {
        if (number == 0) {
            number = _enrol(voter);
            marks = tally.marks[number / GROUP_SIZE];
        }
        unchecked {
            tally.marks[number / GROUP_SIZE] = marks | ((uint256(support) + 1) << _shiftOf(number));
        }
    }

    /// @return number Zero for a voter who has none yet.
    /// @return marks Those of the voter's whole group.
    function _lookUp(Tally storage tally, address voter) internal view returns (uint256 number, uint256 marks) {
        number = _numberOf(voter);
        if (number != 0) marks = tally.marks[number / GROUP_SIZE];
    }

    function _markIn(uint256 marks, uint256 number) internal pure returns (uint256) {
        return (marks >> _shiftOf(number)) & 3;
    }

    /// @dev A token that reverts for one account, such as one it has blocked, must not cost the others their vote.
    function _readPower(IERC5805 source, address voter, uint256 snapshot) internal view returns (bool, uint256) {
        return _askToken(source, IVotes.getPastVotes.selector, uint160(voter), snapshot);
    }

    function _tally(uint256 proposalId) internal view returns (Tally storage) {
        return _tallies[proposalId];
    }

    function _quorumReached(uint256 proposalId) internal view override returns (bool) {
        uint256[3] storage totals = _tallies[proposalId].totals;
        return totals[FOR] + totals[ABSTAIN] >= quorum(proposalSnapshot(proposalId));
    }

    function _voteSucceeded(uint256 proposalId) internal view override returns (bool) {
        uint256[3] storage totals = _tallies[proposalId].totals;
        return totals[FOR] > totals[AGAINST];
    }

    function _countDirectVote(uint256 proposalId, address voter, uint8 support, uint256 amount, uint256 power) private {
        require(support <= ABSTAIN, GovernorInvalidVoteType());
        require(amount > 0, ZeroAmount());
        Tally storage tally = _tallies[proposalId];
        (uint256 number, uint256 marks) = _lookUp(tally, voter);
        require(_markIn(marks, number) == 0, GovernorAlreadyCastVote(voter));
        _markVote(tally, voter, number, marks, support);
        if (amount != power) tally.partialAmounts[voter] = amount;
        tally.totals[support] += amount;
        ++_record(proposalId).voterCount;
    }

    function _enrol(address voter) private returns (uint256 number) {
        unchecked {
            uint256 entry = _newest + 1;
            _entries[voter] = entry;
            number = uint96(entry);
        }
        _newest = (uint256(uint160(voter)) << 96) | number;
        if (number % GROUP_SIZE == GROUP_SIZE - 1) _lastOfFullGroup[number / GROUP_SIZE] = voter;
    }

    function _readVote(uint256 proposalId, address voter) private view returns (Vote memory vote) {
        Tally storage tally = _tallies[proposalId];
        (uint256 number, uint256 marks) = _lookUp(tally, voter);
        uint256 mark = _markIn(marks, number);
        vote.voter = voter;
        if (mark == 0) return vote;
        vote.support = uint8(mark - 1);
        vote.amount = tally.partialAmounts[voter];
        if (vote.amount == 0) (, vote.amount) = _readPower(token(), voter, proposalSnapshot(proposalId));
    }

    function _numberOf(address voter) private view returns (uint256) {
        return uint96(_entries[voter]);
    }

    function _addressIn(uint256 entry) private pure returns (address) {
        return address(uint160(entry >> 96));
    }

    function _shiftOf(uint256 number) private pure returns (uint256) {
        return (number % GROUP_SIZE) << 1;
    }
}
