import { count } from '../count.ts'
import type { Tally } from '../methods/tally.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { Result } from './result.ts'

/** What a certificate or a named witness's statement says. It does not give the turnout. */
export interface SignedFigures {
  tally: Tally
  ballots: number
}

/** The figures to show while this browser is still reading the ballots behind them, if any have been signed. */
export function figuresToRecount(
  poll: PollTerms,
  { phase, doubts, record, withdrawal }: Result,
): SignedFigures | undefined {
  const isSigned = phase === 'certified' || phase === 'witnessed'
  if (!record || !isSigned || withdrawal || !doubts.some(({ kind }) => kind === 'loading')) return undefined
  const { totals, winners, ballots } = record.certificate
  const scores = totals.split(',')
  if (scores.length !== poll.answers.length || scores.includes('')) return undefined
  const { scale } = count(poll.method, poll.answers.length, [])
  return { tally: { scores: scores.map(BigInt), winners, scale }, ballots }
}
