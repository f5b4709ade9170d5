import { bitLength, largest, leaders, merge, zeros, type Tally, type WeightedChoice } from './tally.ts'

const scale = 10n ** 18n
/** Sums are worked out to this many bits below a score's last digit, and rounded once at the end. */
const guardBits = 48n
/** More than two sums with the same exact value can differ by, in units of the last guard bit. */
const tolerance = 8n

/**
 * Rounds sums to scores. Sums within the tolerance are first made equal, or an exact tie that lies on the boundary
 * between two scores could be rounded both ways.
 */
function settle(sums: bigint[]): Tally {
  const scores = zeros(sums.length)
  let previous: bigint | undefined
  let score = 0n
  for (const [answer, value] of [...sums.entries()].sort(([, a], [, b]) => Number(b - a))) {
    if (previous === undefined || previous - value > tolerance) {
      score = (value + tolerance + (1n << (guardBits - 1n))) >> guardBits
    }
    scores[answer] = score
    previous = value
  }
  return { scores, winners: leaders(scores), scale }
}

/** Exact, since shares have 32 bits and a poll has far fewer than 2^21 answers. */
function totalShares(choice: readonly number[]): number {
  return choice.reduce((total, share) => total + share, 0)
}

/** Each ballot's weight is divided among the answers in proportion to its shares. */
export function countSplit(answerCount: number, ballots: WeightedChoice[]): Tally {
  // A ballot's division is off by less than 1, which a share then multiplies by less than 2^32.
  const spare = BigInt(32 + bitLength(ballots.length))
  const one = scale << (guardBits + spare)
  const sums = zeros(answerCount)
  for (const { choice, weight } of merge(ballots)) {
    const perShare = (weight * one) / BigInt(totalShares(choice))
    choice.forEach((share, answer) => {
      if (share > 0) sums[answer]! += perShare * BigInt(share)
    })
  }
  return settle(sums.map((value) => value >> spare))
}

/** The square root of a positive `value` with `bits` binary places, rounded down. */
function fixedRoot(value: bigint, bits: bigint): bigint {
  const square = value << (2n * bits)
  // The estimate only saves steps. From any start, Newton's first step lands on or above the root, and the rest descend.
  let root = (BigInt(Math.ceil(Math.sqrt(Number(value)) * 2 ** 52)) << bits) >> 52n
  do root = (root + square / root) >> 1n
  while (root * root > square)
  return root
}

function cachedRoots(bits: bigint): (value: bigint | number) => bigint {
  const roots = new Map<string | number, bigint>()
  return (value) => {
    // As a key, a bigint is hashed by its low bits alone, which token amounts can share.
    const key = typeof value === 'number' ? value : value.toString(32)
    let root = roots.get(key)
    if (root === undefined) {
      root = fixedRoot(BigInt(value), bits)
      if (roots.size < 2 ** 16) roots.set(key, root)
    }
    return root
  }
}

/** An answer's score is the square of the sum of the square roots of the parts that `countSplit` would give it. */
export function countQuadratic(answerCount: number, ballots: WeightedChoice[]): Tally {
  // With n ballots of weight up to w, a squared sum is off by less than n² · w · 2^20 in the roots' last place.
  const error = 2 * bitLength(ballots.length) + bitLength(largest(ballots.map(({ weight }) => weight))) + 20
  const bits = BigInt(error + bitLength(scale)) + guardBits
  const weightRoot = cachedRoots(bits)
  const shareRoot = cachedRoots(bits)

  // √(weight · share / total) = √weight · √share / √total, so ballots with one choice can pool their √weight.
  const pooled = merge(ballots.map(({ choice, weight }) => ({ choice, weight: weightRoot(weight) })))
  const sums = zeros(answerCount)
  for (const { choice, weight } of pooled) {
    const factor = (weight << bits) / shareRoot(totalShares(choice))
    choice.forEach((share, answer) => {
      if (share > 0) sums[answer]! += factor * shareRoot(share)
    })
  }
  return settle(sums.map((value) => (value * value * scale) >> (4n * bits - guardBits)))
}
