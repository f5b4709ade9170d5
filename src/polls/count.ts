import { countApproval } from './methods/approval.ts'
import { countCopeland } from './methods/copeland.ts'
import { countRunoff } from './methods/runoff.ts'
import { countQuadratic, countSplit } from './methods/shares.ts'
import { choiceKey, type Tally, type WeightedChoice } from './methods/tally.ts'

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

/** Keeps the weight behind each distinct choice, so that one more ballot does not cost a count of them all. */
export class RunningTally {
  turnout = 0n
  readonly #method: Method
  readonly #answerCount: number
  /** Absent for the two methods whose rounding goes by the single ballots. */
  readonly #byChoice?: Map<string, WeightedChoice>

  constructor(method: Method, answerCount: number) {
    this.#method = method
    this.#answerCount = answerCount
    if (method !== 'split' && method !== 'quadratic') this.#byChoice = new Map()
  }

  add({ choice, weight }: WeightedChoice): void {
    this.turnout += weight
    if (!this.#byChoice) return
    const key = choiceKey(choice)
    const group = this.#byChoice.get(key) ?? { choice, weight: 0n }
    group.weight += weight
    if (group.weight === 0n) this.#byChoice.delete(key)
    else this.#byChoice.set(key, group)
  }

  remove({ choice, weight }: WeightedChoice): void {
    this.add({ choice, weight: -weight })
  }

  /** Equals `count` of `ballots`, which must be those that have been added and not removed. */
  count(ballots: readonly WeightedChoice[]): Tally {
    return count(this.#method, this.#answerCount, this.#byChoice ? [...this.#byChoice.values()] : ballots)
  }
}
