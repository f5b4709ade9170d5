import { sha256 } from '@noble/hashes/sha2'
import { defineStore } from 'pinia'
import { shallowReactive } from 'vue'
import { toHex } from '../chain/bytes.ts'
import { useTransactions, type TrackedTransaction, type Transaction } from '../chain/transactions/store.ts'
import { useWallet } from '../chain/wallet/store.ts'
import type { Vote } from '../contracts/ballots.ts'
import { useWaku } from '../waku/store.ts'
import { executeTransaction, explainRefusal, proposeTransaction, voteTransaction } from './governor/transactions.ts'
import { commitTransaction, splitIntoBatches, stillCounting } from './governor/commit.ts'
import { proposalId, type Content, type Terms } from './protocol/content.ts'
import type { Governor } from './governor/governor.ts'
import {
  ownOpenBallots,
  follow,
  followed,
  keepBallot,
  loadFollowed,
  ownBallots,
  unfollow,
  type Followed,
} from './followed-store.ts'
import { proposalKey, type GovernorRef, type ProposalRef } from './protocol/link.ts'
import { listProposals, readContent, readSummary } from './governor/reads.ts'
import { warningWindowMs, timeLeft, ballotExpiry, type Timed } from './rules/deadline.ts'
import { ballotData, verifyBallots, tryCommit, type DecodedBallot } from './protocol/verify.ts'
import { LiveProposal, type Room, type RoomState } from './sync/live-proposal.ts'
import { encodeBallots, maxGovernorSignatureBytes, proposalTopic } from './protocol/wire.ts'

/** A proposal as a list shows it: from the chain alone. */
interface ListedRoom extends Timed {
  ref: ProposalRef
  content: Content
}

/** The keys under which `useTransactions` follows each step. */
export const transactionKeys = {
  propose: ({ chainId, governor }: GovernorRef) => `propose/${chainId}/${governor}`,
  vote: (ref: ProposalRef, voter: string) => `proposal-vote/${proposalKey(ref)}/${voter}`,
  commit: (ref: ProposalRef) => `commit/${proposalKey(ref)}`,
  execute: (ref: ProposalRef) => `execute/${proposalKey(ref)}`,
}

export const useProposals = defineStore('proposals', () => {
  const [wallet, transactions, client] = [useWallet(), useTransactions(), useWaku().client()]
  const rooms = shallowReactive(new Map<string, RoomState>())
  const watches = new Map<string, { watch: LiveProposal; viewers: number }>()
  const listed = new Map<string, ListedRoom>()

  /** Watches, in the background, the proposals whose uncommitted ballots this browser holds. */
  async function start(): Promise<void> {
    await loadFollowed()
    for (const { ref } of followed.values()) watchOf(ref)
  }

  function watchOf(ref: ProposalRef): { watch: LiveProposal; viewers: number } {
    const key = proposalKey(ref)
    const found = watches.get(key) ?? {
      viewers: 0,
      watch: new LiveProposal(client, ref, (state) => {
        rooms.set(key, state)
        if (state.room) void review(state.room)
      }),
    }
    watches.set(key, found)
    return found
  }

  function noteOf(room: Room): Followed {
    const left = timeLeft(room)
    const warnFrom = client.clock.now() + left - warningWindowMs(room.governor)
    return { ref: room.ref, question: room.content.question, warnFrom }
  }

  /** Follows a proposal for as long as it is open and has ballots that this browser could lose or save. */
  async function review(room: Room): Promise<void> {
    await loadFollowed()
    const { ref, summary, prediction, votes, history } = room
    const key = proposalKey(ref)
    const ownWaiting = [...ownBallots.values()].some(
      (own) => proposalKey(own.ref) === key && !votes.some(({ voter }) => voter === own.ballot.voter),
    )
    if (summary.phase === 'open' && (ownWaiting || prediction.ready.length > 0)) {
      const note = noteOf(room)
      if (Math.abs(note.warnFrom - (followed.get(key)?.warnFrom ?? 0)) > 60_000) await follow(note)
    } else if (summary.phase !== 'open' || (history.loaded && prediction.undecided.length === 0)) {
      await unfollow(ref)
      release(key)
    }
  }

  function release(key: string): void {
    const found = watches.get(key)
    if (!found || found.viewers > 0) return
    found.watch.background = true
    if (followed.has(key)) return
    found.watch.stop()
    watches.delete(key)
    rooms.delete(key)
  }

  /** Keeps `getVotingRoom` live until the function that it gives is called. */
  function enter(ref: ProposalRef): () => void {
    const found = watchOf(ref)
    found.viewers++
    found.watch.background = false
    return () => {
      found.viewers--
      release(proposalKey(ref))
    }
  }

  function getVotingRoom(ref: ProposalRef): RoomState {
    return rooms.get(proposalKey(ref)) ?? {}
  }

  /** A governor's newest proposals. */
  async function getVotingRooms(governor: Governor, limit: number): Promise<{ rooms: ListedRoom[]; total: number }> {
    const { refs, total } = await listProposals({ chainId: governor.chainId, governor: governor.address }, limit)
    const read = async (ref: ProposalRef): Promise<ListedRoom> => {
      const before = listed.get(proposalKey(ref))
      // What is over is read again once a minute, in case of a reorganisation.
      const over = before && ['rejected', 'executed'].includes(before.summary.phase)
      if (over && performance.now() - before.seenAt < 60_000) return before
      const [content, summary] = await Promise.all([before?.content ?? readContent(ref), readSummary(ref)])
      const room = { ref, governor, content, summary, seenAt: performance.now() }
      listed.set(proposalKey(ref), room)
      return room
    }
    return { rooms: await Promise.all(refs.map(read)), total }
  }

  function send(
    ref: GovernorRef,
    key: string,
    label: string,
    tx: Transaction,
    spareGas?: bigint,
  ): Promise<TrackedTransaction> {
    return transactions.send({ key, label, chainId: ref.chainId, tx, spareGas }).catch(explainRefusal)
  }

  const refresh = async (ref: ProposalRef): Promise<void> => watches.get(proposalKey(ref))?.watch.refresh()

  /** Proposes, with the author's opening vote For. With an amount of zero the author can vote later. */
  async function createVote(governor: GovernorRef, terms: Terms, amount: bigint): Promise<TrackedTransaction> {
    const tx = proposeTransaction(governor.governor, terms, amount, await wallet.requireAccount())
    if (await readSummary({ ...governor, id: proposalId(terms) }).catch(() => undefined)) {
      throw new Error('A proposal with exactly this text and these actions exists already. Change the text.')
    }
    return send(governor, transactionKeys.propose(governor), 'Create the proposal', tx)
  }

  /** Signs a ballot and publishes it. It costs nothing, and counts once somebody commits it. */
  async function sendVote(room: Room, vote: Vote): Promise<void> {
    const { ref, scope } = room
    const signature = await wallet.signTypedData(ballotData(scope, vote), vote.voter)
    const ballot = { ...vote, signature: toHex(signature) }
    const [held] = await verifyBallots(scope, [ballot])
    const refused = async (): Promise<boolean> =>
      signature.length > maxGovernorSignatureBytes ||
      (await tryCommit(scope, [ballot]).catch(explainRefusal))[0] === 'BadSignature'
    if (!held || (!held.ecdsa && (await refused()))) {
      throw new Error('The voting contract cannot check your wallet’s signature, so nothing was sent. Vote on-chain.')
    }
    const latest = getVotingRoom(ref).room ?? room
    if (latest.summary.phase !== 'open') throw new Error('Voting ended while you were signing.')

    const letter = toHex(sha256(new TextEncoder().encode(held.id)))
    await client.outbox.send({
      id: letter,
      label: 'Ballot',
      topic: proposalTopic(client.options.appName, ref),
      payload: encodeBallots([ballot]),
      notAfter: ballotExpiry(latest, client.clock.now()),
    })
    await keepBallot({ ref, ballot, id: held.id, letter })
    await follow(noteOf(latest))
    watchOf(ref)
  }

  async function voteOnChain({ ref }: Room, vote: Vote): Promise<void> {
    const tx = voteTransaction(ref, vote)
    await send(ref, transactionKeys.vote(ref, vote.voter), 'Vote on-chain', tx).finally(() => refresh(ref))
  }

  /**
   * Commits ballots batch by batch, and tells whether it reached the end. It keeps no place of its own: the chain knows
   * what is committed, so after a refusal or a reload, calling it again carries on.
   */
  async function commitVotes({ ref, scope }: Room, ballots: DecodedBallot[]): Promise<boolean> {
    const from = await wallet.requireAccount()
    const key = transactionKeys.commit(ref)
    if (transactions.byKey(key)?.status === 'pending') await transactions.settled(key)
    const batches = splitIntoBatches(ballots)
    try {
      for (const [index, planned] of batches.entries()) {
        const batch = await stillCounting(scope, planned).catch(explainRefusal)
        if (batch.length < planned.length) watches.get(proposalKey(ref))?.watch.recheckErc1271()
        if (batch.length === 0) continue
        const label = batches.length > 1 ? `Commit batch ${index + 1} of ${batches.length}` : 'Commit the ballots'
        const { status } = await send(ref, key, label, commitTransaction(scope, batch, from))
        if (status !== 'confirmed') return false
        void refresh(ref)
      }
      return true
    } finally {
      await refresh(ref)
    }
  }

  async function execute({ ref, content }: Room): Promise<void> {
    const tx = executeTransaction(ref.governor, content, await wallet.requireAccount())
    // Each action may add two checkpoints that the estimate only overwrote.
    const spareGas = 60_000n * BigInt(content.actions.length + 1)
    await send(ref, transactionKeys.execute(ref), 'Execute the proposal', tx, spareGas).finally(() => refresh(ref))
  }

  /** The ballots signed in this browser that are still uncommitted as their deadlines come near. */
  function urgentBallots(now: number): { ref: ProposalRef; voter: string; question: string; left?: number }[] {
    return ownOpenBallots().flatMap(({ ref, ballot: { voter } }) => {
      const { room, problem } = getVotingRoom(ref)
      const { question, warnFrom } = followed.get(proposalKey(ref))!
      if (!room) return problem && now >= warnFrom ? [{ ref, voter, question }] : []
      if (room.summary.phase !== 'open' || room.votes.some((vote) => vote.voter === voter)) return []
      const left = timeLeft(room)
      return left <= warningWindowMs(room.governor) ? [{ ref, voter, question, left }] : []
    })
  }

  return {
    start,
    enter,
    getVotingRoom,
    getVotingRooms,
    createVote,
    sendVote,
    voteOnChain,
    commitVotes,
    execute,
    urgentBallots,
  }
})
