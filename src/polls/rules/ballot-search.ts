import type { BallotTerms } from '../protocol/ballot.ts'
import type { PollTerms } from '../protocol/poll.ts'

/** A test for ballots whose voter, chosen answers or reason contain `text`. */
export function ballotMatcher({ answers, method }: PollTerms, text: string): (ballot: BallotTerms) => boolean {
  const wanted = text.trim().toLowerCase()
  if (!wanted) return () => true
  const named = answers.map((answer) => answer.toLowerCase().includes(wanted))
  const shares = method === 'split' || method === 'quadratic'
  // Nearly every address contains a given letter or digit, so only longer text is tried on them.
  const inVoter = wanted.length >= 4
  return ({ voter, choice, reason }) =>
    (inVoter && voter.includes(wanted)) ||
    choice.some((value, index) => (shares ? value > 0 && named[index] : named[value])) ||
    reason.toLowerCase().includes(wanted)
}

/** The first `room` items in order, without sorting all of them: a poll can have 100,000 ballots. */
export function firstInOrder<T>(items: readonly T[], room: number, before: (a: T, b: T) => boolean): T[] {
  const first: T[] = []
  // Late items tend to be the newer, and so to come first. Starting with them spares most of the insertions.
  for (const item of items.toReversed()) {
    if (first.length === room && !before(item, first[room - 1]!)) continue
    let place = first.length
    while (place > 0 && before(item, first[place - 1]!)) place--
    first.splice(place, 0, item)
    first.length = Math.min(first.length, room)
  }
  return first
}
