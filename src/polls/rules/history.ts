import type { Entry, History } from '../../waku/channel/channel.ts'
import { storeToleranceMs } from '../../waku/types.ts'
import type { PollTerms } from '../protocol/poll.ts'

/** For this long after the close, Store still takes an envelope that is stamped in time. */
export const settlingMs = storeToleranceMs + 3000
/** How long the opening may take to reach Store before its absence means something. */
const openingGraceMs = 15_000
/** Anyone can publish the opening again, so a later one says nothing about the start. It leaves a Safe time to sign. */
const latestOpeningMs = 6 * 3_600_000
/** A browser that began to read this soon after the start needs no opening to know what came too late. */
const earlyWatchMs = 600_000
/** An honest author's clock is not this far ahead of a voter's. */
const longestLeadMs = 600_000

/** What a reader's own history of a poll allows it to say. */
export interface HistoryJudgement {
  /** Why ballots may be missing from it. */
  gaps: ('loading' | 'settling' | 'nodes' | 'forgotten')[]
  loading: boolean
  /** It has every ballot that was stored in time so far. */
  whole: boolean
  /** It knows that a ballot was late if it does not hold it as timely. */
  knowsDeadline: boolean
  /** It read the last stretch of the poll and the close without a gap. */
  watchedClose: boolean
}

export function isTimely(poll: PollTerms, { firstStored }: Entry<unknown>): boolean {
  return firstStored !== undefined && firstStored <= poll.endTime
}

/** A history counts as whole from the poll's date on, so nobody would miss a ballot that was stored long before it. */
export function isPostdated(poll: PollTerms, now: number): boolean {
  return poll.timestamp > now + longestLeadMs
}

export function judgeHistory(
  poll: PollTerms,
  history: History,
  opening: Entry<unknown> | undefined,
  now: number,
): HistoryJudgement {
  if (!history.loaded)
    return { gaps: ['loading'], loading: true, whole: false, knowsDeadline: false, watchedClose: false }
  const { forgottenFrom = Infinity, watchedFrom = Infinity } = history
  const settled = poll.endTime + settlingMs
  const read = history.completeTo >= settled
  const gaps: HistoryJudgement['gaps'] = []
  if (!read && history.state === 'partial') gaps.push('nodes')
  else if (!read && history.state === 'reading') gaps.push('loading')
  else if (!read && now > poll.endTime) gaps.push('settling')

  const opened = (opening?.firstStored ?? Infinity) <= Math.min(poll.endTime, poll.timestamp + latestOpeningMs)
  const lapsed = forgottenFrom < settled
  // Nodes that lack the opening were wiped or came late, and may lack the first ballots too.
  if (lapsed || (!opened && history.completeTo > poll.timestamp + openingGraceMs)) gaps.push('forgotten')

  const whole = gaps.length === 0 && opened
  const watchedClose = read && watchedFrom <= poll.endTime && (!lapsed || forgottenFrom < watchedFrom)
  // The author decides whether there is an opening, so the deadline must not depend on it.
  const watchedAll = watchedClose && !lapsed && watchedFrom <= poll.timestamp + earlyWatchMs
  return { gaps, loading: gaps.includes('loading'), whole, knowsDeadline: whole || watchedAll, watchedClose }
}
