import type { ReadResult } from '../../chain/rpc/read-result.ts'
import type { Entry, History } from '../../waku/channel/channel.ts'
import { storeToleranceMs } from '../../waku/types.ts'
import { count } from '../count.ts'
import { findObjections, latestCertificate, type AssembledCertificate, type Objection } from './dispute.ts'
import type { Tally } from '../methods/tally.ts'
import type { Poll } from '../protocol/poll.ts'
import {
  isUndecided,
  partitionBallots,
  type BallotEntry,
  type ChainReads,
  type Counted,
  type Excluded,
} from './eligibility.ts'
import type { PollEntry, DecodedPage } from '../protocol/verify.ts'

/** For this long after the close, Store still takes an envelope that is stamped in time. */
export const settlingMs = storeToleranceMs + 3000
/** How long the opening may take to reach Store before its absence means something. */
const openingGraceMs = 15_000
/** Anyone can publish the opening again, so a later one says nothing about the start. It leaves a Safe time to sign. */
const latestOpeningMs = 6 * 3_600_000

export type Phase = 'open' | 'closed' | 'certified' | 'disputed'

/** A reason why the numbers may not be the whole truth. The first two pass by themselves. */
export interface IncompleteReason {
  kind: 'loading' | 'settling' | 'nodes' | 'forgotten' | 'chain' | 'missing'
  count?: number
  cause?: string
}

export interface Result {
  phase: Phase
  /** Empty when the result is complete. */
  doubts: IncompleteReason[]
  counted: Counted[]
  excluded: Excluded[]
  tally: Tally
  /** How many ballots count. */
  ballots: number
  /** The total weight of the counted ballots. */
  turnout: bigint
  record?: AssembledCertificate
  objections: Objection[]
  /** Something claims to be the author's certificate, and the chain could not be asked whether it is. */
  uncheckedRecord: boolean
}

export interface Evidence {
  poll: Poll
  entries: Iterable<Entry<PollEntry>>
  chainReads: ChainReads
  /** Whether the poll's block is on the chain. Absent while that is being checked. */
  snapshot?: ReadResult<unknown>
  history: History
  now: number
}

export function isTimely(poll: Poll, { firstStored }: Entry<unknown>): boolean {
  return firstStored !== undefined && firstStored <= poll.endTime
}

function historyDoubts({ poll, history, now }: Evidence, opened: boolean): IncompleteReason[] {
  const settled = poll.endTime + settlingMs
  const read = history.completeTo >= settled
  if (!history.loaded) return [{ kind: 'loading' }]
  const doubts: IncompleteReason[] = []
  if (!read && history.state === 'partial') doubts.push({ kind: 'nodes' })
  else if (!read && history.state === 'reading') doubts.push({ kind: 'loading' })
  else if (!read && now > poll.endTime) doubts.push({ kind: 'settling' })

  const lapsed = history.forgottenFrom !== undefined && history.forgottenFrom < settled
  // Nodes that lack the opening were wiped or came late, and may lack the first ballots too.
  const unopened = !opened && history.completeTo > poll.timestamp + openingGraceMs
  if (lapsed || unopened) doubts.push({ kind: 'forgotten' })
  return doubts
}

/** Forging a copy is free, so one of a voter whose own key has signed their ballot raises no doubt. */
function undecidedAmong(excluded: Excluded[], counted: Counted[]): Excluded[] {
  const undecided = excluded.filter(isUndecided)
  if (undecided.every(({ entry }) => entry.value.ecdsa)) return undecided
  const keyHolders = new Set(counted.flatMap(({ entry: { value } }) => (value.ecdsa ? value.voter : [])))
  return undecided.filter(({ entry: { value } }) => value.ecdsa || !keyHolders.has(value.voter))
}

function chainDoubts({ poll, snapshot }: Evidence, excluded: Excluded[]): IncompleteReason[] {
  const unknown = excluded.filter(({ why }) => why === 'unknown')
  const waiting = excluded.some(({ why }) => why === 'checking')
  const blockMatters = poll.token !== undefined || waiting
  if (blockMatters && snapshot?.known === false) return [{ kind: 'chain', cause: snapshot.cause }]
  if (unknown[0]) return [{ kind: 'chain', count: unknown.length, cause: unknown[0].cause }]
  return waiting || (blockMatters && !snapshot) ? [{ kind: 'loading' }] : []
}

/** The whole state of a poll, as a function of a set of messages, the chain's answers and the time. */
export function computeResult(evidence: Evidence): Result {
  const { poll, chainReads, now } = evidence
  const ballots: BallotEntry[] = []
  const pages: Entry<DecodedPage>[] = []
  let opened = false
  for (const entry of evidence.entries) {
    if (entry.value.kind === 'ballot') ballots.push(entry as BallotEntry)
    else if (entry.value.kind === 'certificate') pages.push(entry as Entry<DecodedPage>)
    else opened = isTimely(poll, entry) && entry.firstStored! <= poll.timestamp + latestOpeningMs
  }

  const open = now <= poll.endTime
  const record = open ? undefined : latestCertificate(pages, chainReads)
  const aboutHistory = historyDoubts(evidence, opened)
  // Only a browser that saw all of it can know that a ballot was late. Others take the author's word.
  const sawAll = aboutHistory.length === 0 && opened
  const onTrust = sawAll ? undefined : record?.roll
  const inTime = (entry: BallotEntry): boolean =>
    open || isTimely(poll, entry) || (onTrust?.has(entry.value.digest) ?? false)

  const { counted, excluded } = partitionBallots(poll, ballots, chainReads, inTime)
  const tally = count(poll.method, poll.answers.length, counted)
  const turnout = counted.reduce((sum, { weight }) => sum + weight, 0n)
  const loading = aboutHistory.some(({ kind }) => kind === 'loading')
  const own = { counted, excluded, tally, sawAll, loading }
  const { objections, missing } = record ? findObjections(record, own) : noObjections

  // The record stands in for the history that the nodes have forgotten.
  const doubts = aboutHistory.filter(({ kind }) => !(record && kind === 'forgotten'))
  if (missing > 0) doubts.push({ kind: 'missing', count: missing })
  for (const doubt of chainDoubts(evidence, undecidedAmong(excluded, counted))) {
    if (!doubts.some(({ kind }) => kind === doubt.kind)) doubts.push(doubt)
  }
  const uncheckedRecord =
    !open && !record && pages.some(({ value }) => !chainReads.contractSignatures.get(value.checkId)?.known)
  const phase = open ? 'open' : !record ? 'closed' : objections.length > 0 ? 'disputed' : 'certified'
  return {
    phase,
    doubts,
    counted,
    excluded,
    tally,
    ballots: counted.length,
    turnout,
    record,
    objections,
    uncheckedRecord,
  }
}

const noObjections = { objections: [], missing: 0 }
