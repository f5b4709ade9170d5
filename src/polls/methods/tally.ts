/** The part of a ballot that is counted. */
export interface WeightedChoice {
  choice: readonly number[]
  weight: bigint
}

/** One round of a runoff, and the answers that drop out after it. */
export interface Round {
  scores: bigint[]
  eliminated: number[]
}

export interface Tally {
  /** One for each answer. Divided by `scale`, it is in units of weight, or in points for `copeland`. */
  scores: bigint[]
  /** In ascending order: several for a tie, none for no votes. */
  winners: number[]
  scale: bigint
  /** For `ranked`. */
  rounds?: Round[]
  /** For `copeland`: `pairwise[a][b]` is the weight that prefers answer `a` to answer `b`. */
  pairwise?: bigint[][]
}

export function zeros(length: number): bigint[] {
  return new Array<bigint>(length).fill(0n)
}

export function sum(values: readonly bigint[]): bigint {
  return values.reduce((total, value) => total + value, 0n)
}

export function largest(values: readonly bigint[]): bigint {
  return values.reduce((top, value) => (value > top ? value : top), 0n)
}

export function bitLength(value: bigint | number): number {
  return value.toString(2).length
}

/** The answers with the highest score, unless that is 0. */
export function leaders(scores: readonly bigint[]): number[] {
  const top = largest(scores)
  return top === 0n ? [] : [...scores.keys()].filter((answer) => scores[answer] === top)
}

/** Equal choices have equal keys. */
export function choiceKey(choice: readonly number[]): string {
  // A character a number is far quicker than join. The prefix keeps the two kinds of key apart.
  return choice.every((value) => value < 0xffff) ? String.fromCharCode(...choice) : `\uffff${choice.join()}`
}

/** Joins ballots with the same choice into one that carries the sum of their weights. */
export function merge(ballots: readonly WeightedChoice[]): WeightedChoice[] {
  const groups = new Map<string, WeightedChoice>()
  for (const { choice, weight } of ballots) {
    const key = choiceKey(choice)
    const group = groups.get(key)
    if (group) group.weight += weight
    else groups.set(key, { choice, weight })
  }
  return [...groups.values()]
}
