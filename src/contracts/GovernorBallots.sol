// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IVotes} from "@openzeppelin/contracts/governance/utils/IVotes.sol";
import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {IERC5805} from "@openzeppelin/contracts/interfaces/IERC5805.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {GovernorTally} from "./GovernorTally.sol";

/// @notice Lets anyone commit a batch of ballots that voters signed off-chain.
/// @dev Every call out of a commit is static, so nothing can re-enter and change state.
abstract contract GovernorBallots is GovernorTally {
    struct Ballot {
        address voter;
        uint8 support;
        uint256 amount;
        bytes signature;
    }

    /// @dev In the order in which they are checked. A skip stores nothing: the same ballot may be sent again.
    enum Outcome {
        Counted,
        AlreadyVoted,
        BadChoice,
        ZeroAmount,
        PowerUnknown,
        AbovePower,
        BadSignature
    }

    /// @dev What the ballots of one batch share.
    struct Batch {
        uint256 proposalId;
        address token;
        uint256 snapshot;
        bytes32 domain;
        bytes32 questionHash;
    }

    bytes32 private constant PROPOSAL_BALLOT_TYPEHASH =
        keccak256("ProposalBallot(string question,string choice,uint256 amount,address voter,uint256 proposalId)");

    /// @dev What an ERC-1271 wallet may spend: enough to verify a passkey in Solidity.
    uint256 private constant WALLET_GAS = 500_000;
    uint256 private constant MAX_SIGNATURE_BYTES = 4096;
    /// @dev Upper bounds on the second pass: one question to a wallet (with the 64th that EIP-150 holds back), one
    /// ballot stored in two slots, and the totals.
    uint256 private constant ASK_GAS = WALLET_GAS + 20_000;
    uint256 private constant COUNT_GAS = 50_000;
    uint256 private constant FINISH_GAS = 120_000;

    event BallotSkipped(address indexed voter, uint256 indexed proposalId, uint256 index, Outcome reason);

    error NotEnoughGas(uint256 left, uint256 needed);

    function token() public view virtual returns (IERC5805);

    /// @notice Counts every good ballot and skips the others. Call it with `eth_call` to see what it would do.
    /// @dev Reverts only if the proposal is not active or gas is short. The first pass runs no voter's code. If any
    /// wallet is then left to ask, the gas for the worst case must be there before the first is asked. So a committer
    /// cannot starve a wallet, and a wallet that behaves during estimation cannot starve the batch afterwards.
    function commitBallots(uint256 proposalId, Ballot[] calldata ballots) external returns (Outcome[] memory outcomes) {
        _validateStateBitmap(proposalId, _encodeStateBitmap(ProposalState.Active));
        Record storage record = _record(proposalId);
        Batch memory batch = Batch(
            proposalId,
            address(token()),
            record.snapshot,
            _domainSeparatorV4(),
            record.questionHash
        );
        Tally storage tally = _tally(proposalId);
        outcomes = new Outcome[](ballots.length);
        bytes32[] memory toAsk = new bytes32[](ballots.length);

        uint256 wallets;
        for (uint256 i; i < ballots.length; ++i) {
            (Outcome outcome, bytes32 digest) = _screen(batch, tally, ballots[i]);
            if (outcome != Outcome.Counted) {
                outcomes[i] = outcome;
            } else if (digest != 0) {
                toAsk[i] = digest;
                ++wallets;
            }
        }
        if (wallets > 0) {
            uint256 needed = wallets * ASK_GAS + ballots.length * COUNT_GAS + FINISH_GAS;
            if (gasleft() < needed) revert NotEnoughGas(gasleft(), needed);
        }
        _count(proposalId, ballots, outcomes, toAsk);
    }

    /// @dev The second pass, in the batch's order, so that a voter's first good ballot is the one that counts.
    function _count(
        uint256 proposalId,
        Ballot[] calldata ballots,
        Outcome[] memory outcomes,
        bytes32[] memory toAsk
    ) private {
        Tally storage tally = _tally(proposalId);
        uint256[3] memory sums;
        address previous = tally.lastVoter;
        uint96 voterCount = tally.voterCount;
        for (uint256 i; i < ballots.length; ++i) {
            Ballot calldata ballot = ballots[i];
            address voter = ballot.voter;
            if (tally.receipts[voter] != 0) {
                outcomes[i] = Outcome.AlreadyVoted;
            } else if (toAsk[i] != 0 && !_walletAccepts(ballot, toAsk[i])) {
                outcomes[i] = Outcome.BadSignature;
            } else if (outcomes[i] == Outcome.Counted) {
                uint8 support = ballot.support;
                _writeReceipt(tally, voter, support, ballot.amount, previous);
                sums[support] += ballot.amount;
                previous = voter;
                unchecked {
                    ++voterCount;
                }
                emit VoteCast(voter, proposalId, support, ballot.amount, "");
                continue;
            }
            emit BallotSkipped(voter, proposalId, i, outcomes[i]);
        }
        for (uint256 support; support < 3; ++support) {
            if (sums[support] > 0) tally.totals[support] += sums[support];
        }
        (tally.lastVoter, tally.voterCount) = (previous, voterCount);
    }

    /// @return outcome `Counted` if nothing speaks against the ballot so far.
    /// @return toAsk The ballot's digest if only the voter's own code can vouch for it, else zero.
    function _screen(
        Batch memory batch,
        Tally storage tally,
        Ballot calldata ballot
    ) private view returns (Outcome outcome, bytes32 toAsk) {
        (address voter, uint8 support, uint256 amount) = (ballot.voter, ballot.support, ballot.amount);
        if (tally.receipts[voter] != 0) return (Outcome.AlreadyVoted, 0);
        if (support > ABSTAIN) return (Outcome.BadChoice, 0);
        if (amount == 0) return (Outcome.ZeroAmount, 0);
        outcome = _checkPower(batch, voter, amount);
        if (outcome != Outcome.Counted) return (outcome, 0);

        bytes32 digest = _digest(batch, voter, support, amount);
        bytes calldata signature = ballot.signature;
        // The key comes first, because an EIP-7702 account has code that need not know ERC-1271.
        if (_keySigned(voter, digest, signature)) return (Outcome.Counted, 0);
        if (voter.code.length == 0 || signature.length > MAX_SIGNATURE_BYTES) return (Outcome.BadSignature, 0);
        return (Outcome.Counted, digest);
    }

    /// @dev A token that reverts for one account, such as one it has blocked, must not cost the others their vote.
    function _checkPower(Batch memory batch, address voter, uint256 amount) private view returns (Outcome) {
        (address source, uint256 snapshot) = (batch.token, batch.snapshot);
        bytes4 selector = IVotes.getPastVotes.selector;
        bool known;
        uint256 power;
        assembly ("memory-safe") {
            let input := mload(0x40)
            mstore(input, selector)
            mstore(add(input, 4), voter)
            mstore(add(input, 36), snapshot)
            known := staticcall(gas(), source, input, 68, 0, 32)
            known := and(known, gt(returndatasize(), 31))
            power := mload(0)
        }
        return !known ? Outcome.PowerUnknown : amount > power ? Outcome.AbovePower : Outcome.Counted;
    }

    function _digest(Batch memory batch, address voter, uint8 support, uint256 amount) private pure returns (bytes32) {
        bytes32 choice = support == FOR ? keccak256("For") : support == AGAINST ? keccak256("Against") : keccak256("Abstain");
        return
            MessageHashUtils.toTypedDataHash(
                batch.domain,
                keccak256(abi.encode(PROPOSAL_BALLOT_TYPEHASH, batch.questionHash, choice, amount, voter, batch.proposalId))
            );
    }

    /// @dev Takes a `v` of 0 or 1, as some hardware wallets give, and either `s`: votes are unique by voter, so a
    /// malleated signature is only a repeat.
    function _keySigned(address voter, bytes32 digest, bytes calldata signature) private pure returns (bool) {
        if (signature.length != 65) return false;
        bytes32 r;
        bytes32 s;
        uint8 v;
        assembly ("memory-safe") {
            r := calldataload(signature.offset)
            s := calldataload(add(signature.offset, 32))
            v := byte(0, calldataload(add(signature.offset, 64)))
        }
        return ecrecover(digest, v < 2 ? v + 27 : v, r, s) == voter && voter != address(0);
    }

    /// @dev Copies one word of the answer, however much the wallet returns.
    function _walletAccepts(Ballot calldata ballot, bytes32 digest) private view returns (bool accepted) {
        address wallet = ballot.voter;
        bytes memory input = abi.encodeCall(IERC1271.isValidSignature, (digest, ballot.signature));
        bytes32 expected = IERC1271.isValidSignature.selector;
        assembly ("memory-safe") {
            accepted := staticcall(WALLET_GAS, wallet, add(input, 32), mload(input), 0, 32)
            accepted := and(accepted, and(gt(returndatasize(), 31), eq(mload(0), expected)))
        }
    }
}
