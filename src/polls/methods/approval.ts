import { leaders, merge, zeros, type Tally, type WeightedChoice } from './tally.ts'

/** Full weight to each chosen answer. A single choice is an approval of one. */
export function countApproval(answerCount: number, ballots: WeightedChoice[]): Tally {
  const scores = zeros(answerCount)
  for (const { choice, weight } of merge(ballots)) {
    for (const answer of choice) scores[answer]! += weight
  }
  return { scores, winners: leaders(scores), scale: 1n }
}
