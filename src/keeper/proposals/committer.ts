import { startLoop } from '../../async/loop.ts'
import { amountToInput } from '../../chain/amount.ts'
import { findChain } from '../../chain/chains.ts'
import {
  commitSpareSlots,
  commitTransaction,
  planBatches,
  sidesOf,
  stillCounting,
} from '../../proposals/governor/commit.ts'
import { proposalKey } from '../../proposals/protocol/link.ts'
import type { DecodedBallot } from '../../proposals/protocol/verify.ts'
import { timeLeft, warningWindowMs } from '../../proposals/rules/deadline.ts'
import { outcomeOf, sumVotes } from '../../proposals/rules/outcome.ts'
import type { LiveProposal, Room } from '../../proposals/sync/live-proposal.ts'
import type { Keeper, Running } from '../kind.ts'
import { finalStretchMs, isRoundDue } from './commit-timing.ts'
import type { Payer } from './payer.ts'

export interface KeptProposal {
  live: LiveProposal
  /** Absent until the chain has been read. */
  room?: Room
}

type Known = Required<KeptProposal>

interface Progress {
  /** A round lasts until no ballot is left to commit. */
  inRound?: boolean
  lastRoundLeftMs?: number
  /** After a setback, in `performance.now()` time. */
  notBefore?: number
}

const turnMs = 2000
const pauseAfterSetbackMs = 15_000

/**
 * The order in which ballots get a budget that is too small for all: the side that wins with every signed ballot, and
 * within a side the heaviest. By weight alone, the keeper could pass a proposal that the signed ballots reject.
 */
function inPayingOrder({ summary, prediction }: Room, batch: DecodedBallot[]): DecodedBallot[] {
  const passes = outcomeOf(sumVotes(prediction.ready, summary.totals), summary.quorum) === 'passes'
  const heaviestFirst = batch.toSorted((a, b) => Number(b.amount - a.amount))
  return sidesOf(heaviestFirst, passes).flat()
}

/** Commits the ballots of one chain's proposals, the most urgent proposal first. */
export function startCommitter({ log }: Keeper, payer: Payer, proposals: () => KeptProposal[]): Running {
  const { chainId } = payer
  const { decimals, symbol } = findChain(chainId)!.currency
  const coins = (amount: bigint): string => `${amountToInput(amount, decimals)} ${symbol}`
  const progress = new WeakMap<LiveProposal, Progress>()
  let lastSent: LiveProposal | undefined

  const update = (live: LiveProposal, change: Progress): void =>
    void progress.set(live, { ...progress.get(live), ...change })
  const pause = (live: LiveProposal): void => update(live, { notBefore: performance.now() + pauseAfterSetbackMs })

  function isDue({ live, room }: Known): boolean {
    const { inRound, lastRoundLeftMs, notBefore = 0 } = progress.get(live) ?? {}
    if (room.summary.phase !== 'open' || performance.now() < notBefore) return false
    if (inRound) return true
    const leftMs = timeLeft(room)
    const stillReading = room.history.state === 'reading' && leftMs > finalStretchMs
    if (stillReading || room.prediction.ready.length === 0) return false
    return isRoundDue({ leftMs, windowMs: warningWindowMs(room.governor), lastRoundLeftMs })
  }

  async function nextBatch({ live, room }: Known): Promise<DecodedBallot[]> {
    for (const planned of planBatches(room.prediction.ready, room.summary)) {
      const batch = await stillCounting(room.scope, planned)
      if (batch.length < planned.length) live.recheckErc1271()
      if (batch.length > 0) return batch
    }
    return []
  }

  /** Sends as much of the batch as can be paid for. Tells whether it sent any. */
  async function send(room: Room, batch: DecodedBallot[]): Promise<boolean> {
    const { ref, scope, prediction } = room
    const proposal = proposalKey(ref)
    const ordered = inPayingOrder(room, batch)
    for (let size = batch.length; ; size = Math.floor(size / 2)) {
      const part = ordered.slice(0, size)
      const sent = await payer.send(commitTransaction(scope, part, payer.address), commitSpareSlots(part))
      if ('hash' in sent) {
        log.change(`commit/${proposal}`, 'commit-sent', { proposal, ballots: size, transaction: sent.hash })
        return true
      }
      if (size > 1) continue
      const fields = { proposal, uncommitted: prediction.ready.length, budgetLeft: coins(payer.budgetLeft) }
      log.change(`commit/${proposal}`, sent.exceeds === 'budget' ? 'over-budget' : 'out-of-funds', fields)
      return false
    }
  }

  async function commit(kept: Known): Promise<boolean> {
    const { live, room } = kept
    try {
      const batch = await nextBatch(kept)
      if (batch.length === 0) {
        update(live, { inRound: false, lastRoundLeftMs: timeLeft(room) })
        return false
      }
      update(live, { inRound: true })
      lastSent = live
      if (await send(room, batch)) return true
    } catch (error) {
      const proposal = proposalKey(room.ref)
      log.change(`commit/${proposal}`, 'commit-failed', { proposal, cause: (error as Error).message })
    }
    pause(live)
    return false
  }

  async function turn(): Promise<void> {
    const mined = await payer.settle()
    if (mined) {
      const fields = {
        chain: chainId,
        transaction: mined.hash,
        fee: coins(mined.fee),
        budgetLeft: coins(payer.budgetLeft),
      }
      log.event(mined.succeeded ? 'commit-mined' : 'commit-reverted', fields)
      if (lastSent && !mined.succeeded) pause(lastSent)
      await lastSent?.refresh()
    }
    const due = proposals().filter((kept): kept is Known => kept.room !== undefined && isDue(kept as Known))
    for (const kept of due.sort((a, b) => timeLeft(a.room) - timeLeft(b.room))) {
      if (payer.isWaiting || (await commit(kept))) return
    }
  }

  log.event('budget', { chain: chainId, left: coins(payer.budgetLeft) })
  return startLoop(async () => {
    await turn().catch(({ message }: Error) => log.change(`chain/${chainId}`, 'chain-failed', { cause: message }))
    return turnMs
  })
}
