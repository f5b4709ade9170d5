import type { Governor } from '../governor/governor.ts'
import type { Summary } from '../governor/reads.ts'
import { outcomeOf, type Totals, type Verdict } from './outcome.ts'

/** A summary, and when it was read in `performance.now()` time. The device's date plays no part. */
export interface SummaryReadAt {
  summary: Summary
  seenAt: number
}

export interface Timed extends SummaryReadAt {
  governor: Governor
}

/** Milliseconds until the token's clock reaches `tick`; negative once it has. For blocks, an estimate. */
export function timeUntil(tick: bigint, { governor, summary, seenAt }: Timed): number {
  return Number(tick - summary.clock) * governor.tickMs - (performance.now() - seenAt)
}

export function timeLeft(proposal: Timed): number {
  return timeUntil(proposal.summary.deadline, proposal)
}

/** A time by which voting has surely ended, however it is extended, on the clock that shows `now`. */
export function ballotExpiry(proposal: Timed, now: number): number {
  return now + 2 * Math.max(0, timeUntil(proposal.summary.lastDeadline, proposal)) + 60_000
}

/** The time before the deadline in which a voter should not count on somebody else's commit. */
export function warningWindowMs({ settings, tickMs }: Governor): number {
  return Math.min(86_400_000, (settings.votingPeriod * tickMs) / 3)
}

/** Whether the last extension is running, in which a failing proposal can no longer come to pass. */
export function isTooLateToTurn({ governor, summary }: Timed): boolean {
  return governor.version > 1 && summary.clock + BigInt(governor.settings.voteExtension) > summary.lastDeadline
}

/** The outcome if the totals became these now, and then stayed. */
export function predictedOutcome(proposal: Timed, totals: Totals): Verdict {
  const { summary } = proposal
  const verdict = outcomeOf(totals, summary.quorum)
  const turns = verdict === 'passes' && outcomeOf(summary.totals, summary.quorum) !== 'passes'
  return turns && isTooLateToTurn(proposal) ? 'too-late' : verdict
}
