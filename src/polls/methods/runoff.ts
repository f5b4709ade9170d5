import { headToHead } from './copeland.ts'
import { largest, leaders, merge, sum, zeros, type Round, type Tally, type WeightedChoice } from './tally.ts'

function lowest(answers: number[], measure: (answer: number) => bigint): number[] {
  const values = answers.map(measure)
  const least = values.reduce((low, value) => (value < low ? value : low))
  return answers.filter((_, index) => values[index] === least)
}

/** Returns the rule that picks one loser among answers tied for last. Its tables are built only if a tie needs them. */
function tieBreaker(answerCount: number, ballots: WeightedChoice[]): (tied: number[], earlier: Round[]) => number {
  const places: bigint[][] = []
  let pairwise: bigint[][] | undefined

  function weightsAt(place: number): bigint[] {
    const weights = zeros(answerCount)
    for (const { choice, weight } of ballots) if (place < choice.length) weights[choice[place]!]! += weight
    return weights
  }

  return (tied, earlier) => {
    for (const { scores } of earlier.toReversed()) tied = lowest(tied, (answer) => scores[answer]!)
    for (let place = 1; place < answerCount && tied.length > 1; place++) {
      const weights = (places[place] ??= weightsAt(place))
      tied = lowest(tied, (answer) => weights[answer]!)
    }
    while (tied.length > 1) {
      const grid = (pairwise ??= headToHead(answerCount, ballots))
      const weakest = lowest(tied, (a) => sum(tied.map((b) => grid[a]![b]! - grid[b]![a]!)))
      if (weakest.length === tied.length) break
      tied = weakest
    }
    return tied.at(-1)!
  }
}

/** Instant runoff, until one answer has a majority of the weight still live or all that are left are level. */
export function countRunoff(answerCount: number, ballots: WeightedChoice[]): Tally {
  const scores = zeros(answerCount)
  const rounds: Round[] = []
  if (ballots.length === 0) return { scores, winners: [], scale: 1n, rounds }

  const merged = merge(ballots)
  const breakTie = tieBreaker(answerCount, merged)
  // The ballots that count for each answer still in the race, so that a round touches only those that move.
  const piles = new Map(scores.map((_, answer) => [answer, [] as { ballot: WeightedChoice; place: number }[]]))

  function deal(ballot: WeightedChoice, from: number): void {
    for (let place = from; place < ballot.choice.length; place++) {
      const answer = ballot.choice[place]!
      const pile = piles.get(answer)
      if (!pile) continue
      pile.push({ ballot, place })
      scores[answer]! += ballot.weight
      return
    }
  }

  for (const ballot of merged) deal(ballot, 0)
  for (;;) {
    const standing = [...piles.keys()]
    const last = lowest(standing, (answer) => scores[answer]!)
    if (largest(scores) * 2n > sum(scores) || last.length === standing.length) {
      rounds.push({ scores: [...scores], eliminated: [] })
      return { scores, winners: leaders(scores), scale: 1n, rounds }
    }

    // If the last cannot catch up with anyone even by pooling their weight, the order of their exits changes nothing.
    const pooled = sum(last.map((answer) => scores[answer]!))
    const hopeless = standing.every((answer) => last.includes(answer) || scores[answer]! > pooled)
    const eliminated = hopeless ? last : [breakTie(last, rounds)]
    rounds.push({ scores: [...scores], eliminated })

    const freed = eliminated.flatMap((answer) => piles.get(answer)!)
    for (const answer of eliminated) {
      piles.delete(answer)
      scores[answer] = 0n
    }
    for (const { ballot, place } of freed) deal(ballot, place + 1)
  }
}
