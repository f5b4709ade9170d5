import { sum, type Tally, type WeightedChoice } from '../methods/tally.ts'
import type { PollTerms } from '../protocol/poll.ts'

type Rules = Pick<PollTerms, 'method' | 'answers' | 'quorum'>

/** Leads are added up in floating point, so one this small beside the total counts as none. */
const rounding = 1e-9

/** What a ballot gives one answer, on a scale on which the answer with the largest sum wins. */
function support({ method }: Rules, { choice, weight }: WeightedChoice, answer: number): number {
  if (method !== 'split' && method !== 'quadratic') return choice.includes(answer) ? Number(weight) : 0
  const part = (Number(weight) * choice[answer]!) / choice.reduce((total, share) => total + share)
  return method === 'split' ? part : Math.sqrt(part)
}

/** For each contest that the winner must win: how much a ballot adds to its lead there. */
function contests(poll: Rules, winner: number): ((ballot: WeightedChoice) => number)[] {
  // A majority of first places wins both ranked methods. With less than that, any ballot is taken to matter.
  if (poll.method === 'ranked' || poll.method === 'copeland') {
    return [({ choice, weight }) => Number(choice[0] === winner ? weight : -weight)]
  }
  return [...poll.answers.keys()]
    .filter((rival) => rival !== winner)
    .map((rival) => (ballot) => support(poll, ballot, winner) - support(poll, ballot, rival))
}

/**
 * Whether the winner, or the quorum, might differ with some of `removable` left out and some of `addable` counted.
 * It takes the worst selection, so that ballots for the winner cannot mask those against. It never errs towards no.
 */
export function outcomeCouldChange(
  poll: Rules,
  counted: WeightedChoice[],
  { winners }: Tally,
  { removable, addable }: { removable: WeightedChoice[]; addable: WeightedChoice[] },
): boolean {
  if (removable.length + addable.length === 0) return false
  if (winners.length !== 1) return true
  const weightOf = (ballots: WeightedChoice[]): bigint => sum(ballots.map(({ weight }) => weight))
  const turnout = weightOf(counted)
  if (turnout - weightOf(removable) < poll.quorum && turnout + weightOf(addable) >= poll.quorum) return true

  // A ballot that is still sealed has no choice, and is taken to be wholly against the winner.
  const against = (weight: bigint): number =>
    -(poll.method === 'quadratic' ? Math.sqrt(Number(weight)) : Number(weight))
  return contests(poll, winners[0]!).some((contest) => {
    const lead = (ballot: WeightedChoice): number =>
      ballot.choice.length > 0 ? contest(ballot) : against(ballot.weight)
    let worst = 0
    let total = 0
    for (const ballot of counted) {
      const part = lead(ballot)
      worst += part
      total += Math.abs(part)
    }
    for (const ballot of removable) worst -= Math.max(0, lead(ballot))
    for (const ballot of addable) worst += Math.min(0, lead(ballot))
    return worst <= total * rounding
  })
}
