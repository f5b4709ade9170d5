import { countApproval } from './methods/approval.ts'
import { countCopeland } from './methods/copeland.ts'
import { countRunoff } from './methods/runoff.ts'
import { countQuadratic, countSplit } from './methods/shares.ts'
import type { Tally, WeightedChoice } from './methods/tally.ts'

export const methods = ['single', 'approval', 'ranked', 'copeland', 'split', 'quadratic'] as const
export type Method = (typeof methods)[number]

const counters: Record<Method, (answerCount: number, ballots: WeightedChoice[]) => Tally> = {
  single: countApproval,
  approval: countApproval,
  ranked: countRunoff,
  copeland: countCopeland,
  split: countSplit,
  quadratic: countQuadratic,
}

const maxShare = 2 ** 32 - 1

function sharesProblem(answerCount: number, shares: readonly number[]): string | undefined {
  if (shares.length !== answerCount) return 'Give every answer a share, even if it is 0.'
  for (const share of shares) {
    if (!Number.isInteger(share) || share < 0 || share > maxShare) {
      return `A share must be a whole number from 0 to ${maxShare}.`
    }
  }
  return shares.some((share) => share > 0) ? undefined : 'Give at least one answer a share above 0.'
}

/** Why `choice` cannot be counted, as a sentence for the voter, or `undefined` if it can. */
export function choiceProblem(method: Method, answerCount: number, choice: readonly number[]): string | undefined {
  if (method === 'split' || method === 'quadratic') return sharesProblem(answerCount, choice)
  if (method === 'single' && choice.length !== 1) return 'Choose one answer.'
  if (choice.length === 0) return method === 'approval' ? 'Choose at least one answer.' : 'Rank at least one answer.'
  const seen = new Array<boolean>(answerCount)
  for (const answer of choice) {
    if (!Number.isInteger(answer) || answer < 0 || answer >= answerCount) return 'This poll has no such answer.'
    if (seen[answer]) return 'Choose each answer only once.'
    seen[answer] = true
  }
  return undefined
}

/**
 * Counts a poll by the rules in docs/voting-methods.md. The order of the ballots never matters.
 * A ballot with an invalid choice or no weight is ignored.
 */
export function count(method: Method, answerCount: number, ballots: readonly WeightedChoice[]): Tally {
  const valid = ballots.filter(({ choice, weight }) => weight > 0n && !choiceProblem(method, answerCount, choice))
  return counters[method](answerCount, valid)
}
