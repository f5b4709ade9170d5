// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IERC1271} from "@openzeppelin/contracts/interfaces/IERC1271.sol";
import {IERC5805} from "@openzeppelin/contracts/interfaces/IERC5805.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {GovernorVoterRoll} from "./GovernorVoterRoll.sol";

/// @notice Lets anyone commit a batch of ballots that voters signed off-chain.
/// @dev Every call out of a commit is static, so nothing can re-enter and change state.
abstract contract GovernorCommits is GovernorVoterRoll {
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

    /// @dev What the ballots of one batch share, and the sums so far, which are stored once at the end.
    struct Batch {
        uint256 proposalId;
        IERC5805 token;
        uint256 snapshot;
        bytes32 domain;
        bytes32 questionHash;
        uint256 skipped;
        uint256[3] sums;
    }

    bytes32 private constant PROPOSAL_BALLOT_TYPEHASH =
        keccak256("ProposalBallot(string question,string choice,uint256 amount,address voter,uint256 proposalId)");

    /// @dev What an ERC-1271 wallet may spend: enough to verify a passkey in Solidity.
    uint256 private constant WALLET_GAS = 500_000;
    uint256 private constant MAX_SIGNATURE_BYTES = 4096;
    /// @dev An upper bound on writing a new storage slot. That costs 22,100 gas, and about 103,000 under EIP-8037.
    uint256 private constant SLOT_GAS = 110_000;
    /// @dev Asking one wallet, with the 64th that EIP-150 holds back from a call, and storing its number, mark and amount.
    uint256 private constant ASK_GAS = WALLET_GAS + 40_000 + 3 * SLOT_GAS;
    /// @dev Passing over any ballot, with its share of the slot that closes a group.
    uint256 private constant PASS_GAS = 2000 + SLOT_GAS / GROUP_SIZE;
    /// @dev Storing three totals and the count, closing one more group, and extending the deadline.
    uint256 private constant FINISH_GAS = 50_000 + 5 * SLOT_GAS;

    event BallotSkipped(address indexed voter, uint256 indexed proposalId, uint256 index, Outcome reason);

    error NotEnoughGas(uint256 left, uint256 needed);

    /// @notice Counts every good ballot and skips the others. Call it with `eth_call` to see what it would do.
    /// @dev Reverts only if the proposal is not active or gas is short. Ballots signed by a key are settled first,
    /// without running any voter's code. Those that need a wallet's word follow, in their own order.
    function commitBallots(uint256 proposalId, Ballot[] calldata ballots) external returns (Outcome[] memory outcomes) {
        _validateStateBitmap(proposalId, _encodeStateBitmap(ProposalState.Active));
        Tally storage tally = _tally(proposalId);
        Batch memory batch;
        batch.proposalId = proposalId;
        batch.token = token();
        batch.snapshot = proposalSnapshot(proposalId);
        batch.domain = _domainSeparatorV4();
        batch.questionHash = _record(proposalId).questionHash;

        outcomes = new Outcome[](ballots.length);
        uint256 wallets;
        for (uint256 i; i < ballots.length; ++i) {
            Ballot calldata ballot = ballots[i];
            Outcome outcome = _settleByKey(batch, tally, ballot);
            if (outcome == Outcome.Counted) continue;
            outcomes[i] = outcome;
            ++batch.skipped;
            if (_needsWallet(ballot, outcome)) ++wallets;
            else emit BallotSkipped(ballot.voter, proposalId, i, outcome);
        }
        if (wallets > 0) _askWallets(batch, tally, ballots, outcomes, wallets);

        for (uint256 support; support <= ABSTAIN; ++support) tally.totals[support] += batch.sums[support];
        _record(proposalId).voterCount += uint96(ballots.length - batch.skipped);
        _tallyUpdated(proposalId);
    }

    /// @dev `BadSignature` here says only that the voter's key did not sign. The key comes before the code, because
    /// an EIP-7702 account has code that need not know ERC-1271.
    function _settleByKey(Batch memory batch, Tally storage tally, Ballot calldata ballot) private returns (Outcome) {
        (address voter, uint8 support, uint256 amount) = (ballot.voter, ballot.support, ballot.amount);
        (uint256 number, uint256 marks) = _lookUp(tally, voter);
        if (_markIn(marks, number) != 0) return Outcome.AlreadyVoted;
        if (support > ABSTAIN) return Outcome.BadChoice;
        if (amount == 0) return Outcome.ZeroAmount;
        (bool known, uint256 power) = _readPower(batch.token, voter, batch.snapshot);
        if (!known) return Outcome.PowerUnknown;
        if (amount > power) return Outcome.AbovePower;
        if (!_keySigned(voter, _digest(batch, voter, support, amount), ballot.signature)) return Outcome.BadSignature;
        _markVote(tally, voter, number, marks, support);
        _count(batch, tally, voter, support, amount, power);
        return Outcome.Counted;
    }

    /// @dev The gas for the worst case must be in hand before the first wallet is asked. So a committer cannot starve
    /// a wallet, and a wallet that behaves while gas is estimated cannot starve the batch afterwards.
    function _askWallets(
        Batch memory batch,
        Tally storage tally,
        Ballot[] calldata ballots,
        Outcome[] memory outcomes,
        uint256 wallets
    ) private {
        uint256 needed = wallets * ASK_GAS + ballots.length * PASS_GAS + FINISH_GAS;
        require(gasleft() >= needed, NotEnoughGas(gasleft(), needed));
        for (uint256 i; i < ballots.length; ++i) {
            Ballot calldata ballot = ballots[i];
            if (!_needsWallet(ballot, outcomes[i])) continue;
            outcomes[i] = _settleByWallet(batch, tally, ballot);
            if (outcomes[i] == Outcome.Counted) --batch.skipped;
            else emit BallotSkipped(ballot.voter, batch.proposalId, i, outcomes[i]);
        }
    }

    function _needsWallet(Ballot calldata ballot, Outcome outcome) private view returns (bool) {
        return
            outcome == Outcome.BadSignature &&
            ballot.signature.length <= MAX_SIGNATURE_BYTES &&
            ballot.voter.code.length > 0;
    }

    function _settleByWallet(
        Batch memory batch,
        Tally storage tally,
        Ballot calldata ballot
    ) private returns (Outcome) {
        (address voter, uint8 support, uint256 amount) = (ballot.voter, ballot.support, ballot.amount);
        (uint256 number, uint256 marks) = _lookUp(tally, voter);
        if (_markIn(marks, number) != 0) return Outcome.AlreadyVoted;
        bytes32 digest = _digest(batch, voter, support, amount);
        if (!_walletAccepts(voter, digest, ballot.signature)) return Outcome.BadSignature;
        (, uint256 power) = _readPower(batch.token, voter, batch.snapshot);
        _markVote(tally, voter, number, marks, support);
        _count(batch, tally, voter, support, amount, power);
        return Outcome.Counted;
    }

    function _count(
        Batch memory batch,
        Tally storage tally,
        address voter,
        uint8 support,
        uint256 amount,
        uint256 power
    ) private {
        if (amount != power) tally.partialAmounts[voter] = amount;
        // The sums are parts of the token's supply.
        unchecked {
            batch.sums[support] += amount;
        }
        // This is `emit VoteCast(voter, proposalId, support, amount, "")`, for less gas.
        bytes32 topic = VoteCast.selector;
        uint256 proposalId = batch.proposalId;
        assembly ("memory-safe") {
            let data := mload(0x40)
            mstore(data, proposalId)
            mstore(add(data, 32), and(support, 0xff))
            mstore(add(data, 64), amount)
            mstore(add(data, 96), 128)
            mstore(add(data, 128), 0)
            log2(data, 160, topic, and(voter, shr(96, not(0))))
        }
    }

    /// @dev Hashes `abi.encode` of the fields, but in memory that the next ballot uses again.
    function _digest(Batch memory batch, address voter, uint8 support, uint256 amount) private pure returns (bytes32) {
        bytes32 typeHash = PROPOSAL_BALLOT_TYPEHASH;
        bytes32 question = batch.questionHash;
        bytes32 choice = support == FOR
            ? keccak256("For")
            : (support == AGAINST ? keccak256("Against") : keccak256("Abstain"));
        uint256 proposalId = batch.proposalId;
        bytes32 structHash;
        assembly ("memory-safe") {
            let fields := mload(0x40)
            mstore(fields, typeHash)
            mstore(add(fields, 32), question)
            mstore(add(fields, 64), choice)
            mstore(add(fields, 96), amount)
            mstore(add(fields, 128), and(voter, shr(96, not(0))))
            mstore(add(fields, 160), proposalId)
            structHash := keccak256(fields, 192)
        }
        return MessageHashUtils.toTypedDataHash(batch.domain, structHash);
    }

    /// @dev Takes a `v` of 0 or 1, as some hardware wallets give, and either `s`: votes are unique by voter, so a
    /// malleated signature is only a repeat.
    function _keySigned(address voter, bytes32 digest, bytes calldata signature) private view returns (bool) {
        if (signature.length != 65) return false;
        address signer;
        // This is `ecrecover`, for less gas. The precompile returns nothing for a bad signature, which leaves the zero.
        assembly ("memory-safe") {
            let input := mload(0x40)
            let v := byte(0, calldataload(add(signature.offset, 64)))
            mstore(input, digest)
            mstore(add(input, 32), add(v, mul(27, lt(v, 2))))
            calldatacopy(add(input, 64), signature.offset, 64)
            mstore(0, 0)
            if iszero(staticcall(gas(), 1, input, 128, 0, 32)) {
                revert(0, 0)
            }
            signer := mload(0)
        }
        return signer == voter && signer != address(0);
    }

    /// @dev Copies one word of the answer, however much the wallet returns.
    function _walletAccepts(
        address wallet,
        bytes32 digest,
        bytes calldata signature
    ) private view returns (bool accepted) {
        bytes memory input = abi.encodeCall(IERC1271.isValidSignature, (digest, signature));
        bytes32 expected = IERC1271.isValidSignature.selector;
        assembly ("memory-safe") {
            accepted := staticcall(WALLET_GAS, wallet, add(input, 32), mload(input), 0, 32)
            accepted := and(accepted, and(gt(returndatasize(), 31), eq(mload(0), expected)))
        }
    }
}
