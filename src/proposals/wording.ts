import { findChain, type Chain } from '../chain/chains.ts'
import { counted } from '../ui/format/text.ts'
import { formatMoment, formatSpan } from '../ui/format/time.ts'
import type { Governor } from './governor/governor.ts'
import type { Verdict } from './rules/outcome.ts'
import type { LeftOut } from './rules/predict.ts'
import type { Phase, Summary } from './governor/reads.ts'
import { timeLeft, timeUntil, type Timed } from './rules/deadline.ts'
import type { Room } from './sync/live-proposal.ts'

/** What the pages say about a proposal, in a voter's words. */

/** The order in which pages show the choices: For, Against, Abstain. */
export const shownSupports = [1, 0, 2] as const

export const phaseWords: Record<Phase, { name: string; tone: string }> = {
  open: { name: 'Open', tone: 'good' },
  cancelled: { name: 'Cancelled', tone: '' },
  expired: { name: 'Expired', tone: '' },
  rejected: { name: 'Rejected', tone: 'bad' },
  waiting: { name: 'Passed', tone: 'accent' },
  ready: { name: 'Passed', tone: 'accent' },
  executed: { name: 'Executed', tone: 'accent' },
}

export const verdictWords: Record<Verdict, { open: string; ended: string }> = {
  passes: { open: 'Passes', ended: 'It passed.' },
  'no-quorum': { open: 'Fails: no quorum', ended: 'It failed: the quorum was not reached.' },
  tie: { open: 'Fails: a tie', ended: 'It failed: For did not exceed Against.' },
  outvoted: { open: 'Fails: more Against', ended: 'It failed: there was more Against than For.' },
  'too-late': {
    open: 'Fails: too late to turn',
    ended: 'It was cancelled: it came to pass only in the last extension, when no time was left to answer.',
  },
}

export function endWords({ phase, turnedTooLate }: Summary, verdict: Verdict): string {
  if (turnedTooLate) return verdictWords['too-late'].ended
  return phase === 'cancelled' ? 'Its author cancelled it.' : verdictWords[verdict].ended
}

export const leftOutWords: Record<LeftOut['why'], string> = {
  'above-power': 'Its amount is more than the voter’s power.',
  refused: 'The voting contract does not accept this wallet’s signature.',
  'voted-otherwise': 'Another vote of this voter reached the chain first.',
  'another-ballot': 'This voter signed several ballots, and only one can count.',
}

export function currencyOf(chainId: number): Chain['currency'] {
  return findChain(chainId)?.currency ?? { name: 'Ether', symbol: 'ETH', decimals: 18 }
}

export function percentWords(bps: number): string {
  return (bps / 10_000).toLocaleString(undefined, { style: 'percent', maximumFractionDigits: 2 })
}

/** With nothing rounded away, because people vote on these rules. */
function exactSpan(seconds: number): string {
  const parts: [count: number, unit: string][] = [
    [Math.floor(seconds / 86_400), 'day'],
    [Math.floor(seconds / 3600) % 24, 'hour'],
    [Math.floor(seconds / 60) % 60, 'minute'],
    [seconds % 60, 'second'],
  ]
  return parts.flatMap(([count, unit]) => (count > 0 ? counted(count, unit) : [])).join(' ')
}

/** A span of the token's clock. */
export function ticksWords(ticks: number, { token, tickMs }: Pick<Governor, 'token' | 'tickMs'>): string {
  if (ticks === 0) return 'None'
  if (token.clock === 'timestamp') return exactSpan(ticks)
  return `${counted(ticks, 'block')} (about ${formatSpan(ticks * tickMs)})`
}

export function tickWords(tick: bigint, { token }: Governor): string {
  return token.clock === 'timestamp' ? formatMoment(Number(tick) * 1000) : `Block ${tick.toLocaleString()}`
}

export function waitWords(ms: number, { token }: Governor): string {
  if (ms < 1000) return 'at any moment'
  return `in ${token.clock === 'timestamp' ? '' : 'about '}${formatSpan(ms)}`
}

/** A proposal with no actions has nothing to execute, so one that passed stays passed. */
export function shownPhase({ phase }: Summary, hasActions: boolean): Phase {
  return phase === 'expired' && !hasActions ? 'ready' : phase
}

export function stageWords(proposal: Timed, hasActions: boolean): string {
  const { summary, governor } = proposal
  if (summary.phase === 'open') return `Voting ends ${waitWords(timeLeft(proposal), governor)}`
  if (summary.phase === 'cancelled') return summary.turnedTooLate ? 'Too late to answer' : 'Withdrawn by its author'
  if (hasActions && summary.phase === 'expired') return 'It passed, but nobody executed it in time'
  if (hasActions && summary.phase === 'ready') return 'Ready to execute'
  if (hasActions && summary.phase === 'waiting') {
    return `Can be executed ${waitWords(timeUntil(summary.executableAt, proposal), governor)}`
  }
  const end = tickWords(summary.deadline, governor)
  return `Voting ended ${governor.token.clock === 'timestamp' ? end : `at ${end.toLowerCase()}`}`
}

/** Why the uncommitted totals may be too low or wrong. The committed ones never are. */
export function doubtsOf({ history, prediction }: Room): string[] {
  const { undecided } = prediction
  const cause = undecided.find(({ cause }) => cause)?.cause
  const voters = `The ballots of ${counted(undecided.length, 'voter')}`
  return [
    history.state === 'reading' && 'Still reading ballots from the network.',
    history.state === 'partial' && 'Some of the network has not answered, so ballots may be missing.',
    history.forgottenFrom !== undefined &&
      'The network has forgotten its oldest messages. Early ballots are here only if a browser kept them alive.',
    undecided.length > 0 && (cause ? `${voters} could not be checked. ${cause}` : `${voters} are being checked.`),
  ].filter((doubt) => doubt !== false)
}
