import { sha256 } from '@noble/hashes/sha2'
import { defineStore } from 'pinia'
import { toHex } from '../chain/bytes.ts'
import type { Token } from '../chain/token/token.ts'
import { useTransactions, type TrackedTransaction, type Transaction } from '../chain/transactions/store.ts'
import { useWallet } from '../chain/wallet/store.ts'
import type { Vote } from '../contracts/ballots.ts'
import { getItem, setItem } from '../storage/local-storage.ts'
import { useWakuClient } from '../waku/page-client.ts'
import { ownKey, useFollowedProposals, type OwnBallot } from './followed-store.ts'
import { commitSpareSlots, commitTransaction, planBatches, planCommit, stillCounting } from './governor/commit.ts'
import {
  listGovernors,
  readBlockTime,
  readGovernor,
  readOfficialGovernors,
  readOrigin,
  readProposingPower,
} from './governor/governor.ts'
import { readSummary } from './governor/reads.ts'
import { explainRefusal, revertWords } from './governor/refusals.ts'
import * as calls from './governor/transactions.ts'
import {
  readActionTarget,
  readBelongings,
  readSupply,
  readTokenSplit,
  readTreasury,
  readTreasuryBalance,
} from './governor/treasury.ts'
import { proposalId, withProposer, type Action, type Terms } from './protocol/content.ts'
import { proposalKey, type GovernorRef, type ProposalRef } from './protocol/link.ts'
import { ballotData, tryCommit, verifyBallots, type DecodedBallot } from './protocol/verify.ts'
import { encodeBallots, maxGovernorSignatureBytes, proposalTopic } from './protocol/wire.ts'
import { useProposalRooms } from './rooms-store.ts'
import { ballotExpiry } from './rules/deadline.ts'
import type { GovernorSettings } from './rules/governor-form.ts'
import type { Room } from './sync/live-proposal.ts'

export type { Governor } from './governor/governor.ts'
export type { Room }

/** The keys under which `useTransactions` follows each step. */
export const transactionKeys = {
  createGovernor: ({ chainId, address }: Token) => `create-governor/${chainId}/${address}`,
  propose: ({ chainId, governor }: GovernorRef) => `propose/${chainId}/${governor}`,
  vote: (ref: ProposalRef, voter: string) => `proposal-vote/${proposalKey(ref)}/${voter}`,
  commit: (ref: ProposalRef) => `commit/${proposalKey(ref)}`,
  cancel: (ref: ProposalRef) => `cancel/${proposalKey(ref)}`,
  execute: (ref: ProposalRef) => `execute/${proposalKey(ref)}`,
}

/** Builds each step's transaction, so that a page can show its fee, and reads what a confirmed one made. */
export { calls }

const choiceKey = ({ chainId, address }: Token): string => `hustings.governor.v1.${chainId}.${address}`

export const useProposals = defineStore('proposals', () => {
  const [wallet, transactions, client] = [useWallet(), useTransactions(), useWakuClient()]
  const [saved, live] = [useFollowedProposals(), useProposalRooms()]

  function send(
    chainId: number,
    key: string,
    label: string,
    tx: Transaction,
    spareSlots?: number,
  ): Promise<TrackedTransaction> {
    return transactions.send({ key, label, chainId, tx, spareSlots }).catch(explainRefusal)
  }

  /** Sends a transaction that changes a proposal, and then reads the proposal again. */
  async function sendFor(
    ref: ProposalRef,
    key: string,
    label: string,
    tx: Transaction,
    spareSlots?: number,
  ): Promise<void> {
    await send(ref.chainId, key, label, tx, spareSlots).finally(() => live.refresh(ref))
  }

  async function createGovernor(token: Token, settings: GovernorSettings, ticksPerDay: number): Promise<void> {
    const tx = calls.createGovernorTransaction(token, settings, ticksPerDay, await wallet.requireAccount())
    await send(token.chainId, transactionKeys.createGovernor(token), 'Create the voting contract', tx)
  }

  /** Proposes, with the author's opening vote For. With an amount of zero the author can vote later. */
  async function createVote(ref: GovernorRef, terms: Terms, amount: bigint): Promise<TrackedTransaction> {
    const author = await wallet.requireAccount()
    const { version } = await readOrigin(ref.chainId, ref.governor)
    const id = proposalId(version > 1 ? withProposer(terms, author) : terms)
    if (await readSummary({ ...ref, id }).catch(() => undefined)) {
      throw new Error('A proposal with exactly this text and these actions exists already. Change the text.')
    }
    const tx = calls.proposeTransaction(ref.governor, terms, amount, author)
    // By the time it is mined, the quorum may need a slot of its own, and the opening vote up to three more.
    const spareSlots = 4
    return send(ref.chainId, transactionKeys.propose(ref), 'Create the proposal', tx, spareSlots)
  }

  /** Signs a ballot and publishes it. It costs nothing, and counts once somebody commits it. */
  async function sendVote(room: Room, vote: Vote): Promise<void> {
    const { ref, scope } = room
    const signature = await wallet.signTypedData(ballotData(scope, vote), vote.voter)
    const ballot = { ...vote, signature: toHex(signature) }
    const [checked] = await verifyBallots(scope, [ballot])
    const refused = async (): Promise<boolean> =>
      signature.length > maxGovernorSignatureBytes ||
      (await tryCommit(scope, [ballot]).catch(explainRefusal))[0] === 'BadSignature'
    if (!checked || (!checked.ecdsa && (await refused()))) {
      throw new Error('The voting contract cannot check your wallet’s signature, so nothing was sent. Vote on-chain.')
    }
    const latest = live.getVotingRoom(ref).room ?? room
    if (latest.summary.phase !== 'open') throw new Error('Voting ended while you were signing.')

    const outboxId = toHex(sha256(new TextEncoder().encode(checked.id)))
    await client.outbox.send({
      id: outboxId,
      label: 'Ballot',
      topic: proposalTopic(client.options.appName, ref),
      payload: encodeBallots([ballot]),
      notAfter: ballotExpiry(latest, client.clock.now()),
    })
    await saved.keepBallot({ ref, ballot, id: checked.id, letter: outboxId })
    await live.follow(latest)
  }

  function voteOnChain({ ref }: Room, vote: Vote): Promise<void> {
    return sendFor(ref, transactionKeys.vote(ref, vote.voter), 'Vote on-chain', calls.voteTransaction(ref, vote))
  }

  /**
   * Commits ballots batch by batch, and tells whether it reached the end. It keeps no place of its own: the chain knows
   * what is committed, so after a refusal or a reload, calling it again carries on.
   */
  async function commitVotes({ ref, scope, summary }: Room, ballots: DecodedBallot[]): Promise<boolean> {
    const from = await wallet.requireAccount()
    const key = transactionKeys.commit(ref)
    if (transactions.byKey(key)?.status === 'pending') await transactions.settled(key)
    const batches = planBatches(ballots, summary)
    try {
      for (const [index, planned] of batches.entries()) {
        const batch = await stillCounting(scope, planned).catch(explainRefusal)
        if (batch.length < planned.length) live.recheckErc1271(ref)
        if (batch.length === 0) continue
        const label = batches.length > 1 ? `Commit batch ${index + 1} of ${batches.length}` : 'Commit the ballots'
        const tx = commitTransaction(scope, batch, from)
        const { status } = await send(ref.chainId, key, label, tx, commitSpareSlots(batch))
        if (status !== 'confirmed') return false
        void live.refresh(ref)
      }
      return true
    } finally {
      await live.refresh(ref)
    }
  }

  async function cancel({ ref, content }: Room): Promise<void> {
    const tx = calls.cancelTransaction(ref.governor, content, await wallet.requireAccount())
    await sendFor(ref, transactionKeys.cancel(ref), 'Cancel the proposal', tx)
  }

  async function execute({ ref, content }: Room): Promise<void> {
    const tx = calls.executeTransaction(ref.governor, content, await wallet.requireAccount())
    // Each action may add two checkpoints that the estimate only overwrote.
    await sendFor(ref, transactionKeys.execute(ref), 'Execute the proposal', tx, 2 * (content.actions.length + 1))
  }

  /** Tries the actions on the newest block. `failure` is the first that would revert. */
  async function simulate(
    ref: GovernorRef,
    actions: Action[],
  ): Promise<{ inOrder: boolean; failure?: { index: number; reason: string } }> {
    const { inOrder, failure } = await (await import('./governor/simulate.ts')).simulateActions(ref, actions)
    return { inOrder, failure: failure && { index: failure.index, reason: revertWords(failure.data) } }
  }

  function ownBallotOf(ref: ProposalRef, voter: string): OwnBallot | undefined {
    return saved.ownBallots.get(ownKey(ref, voter))
  }

  return {
    rooms: live.rooms,
    followed: saved.followed,
    ownBallots: saved.ownBallots,
    ownBallotOf,
    urgentBallots: live.urgentBallots,
    start: live.start,
    enter: live.enter,
    getVotingRoom: live.getVotingRoom,
    getVotingRooms: live.getVotingRooms,

    /** The voting contract that this browser's user picked for a token with no official one. */
    chosenGovernor: (token: Token): string | undefined => getItem(choiceKey(token)),
    chooseGovernor: (token: Token, address: string | undefined): void => setItem(choiceKey(token), address),
    readGovernor,
    readOfficialGovernors,
    listGovernors,
    readBlockTime,
    readProposingPower,
    readSupply,
    readTokenSplit,
    readTreasury,
    readTreasuryBalance,
    readBelongings,
    readActionTarget,
    planCommit,
    simulate,

    createGovernor,
    createVote,
    sendVote,
    voteOnChain,
    commitVotes,
    cancel,
    execute,
  }
})
