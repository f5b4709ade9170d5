import type { Counted } from './eligibility.ts'

/**
 * The counted weight at `steps + 1` even moments from `from` to `to`. A ballot's moment is its signed time, held
 * within the range: a ballot that was published again has no better one.
 */
export function turnoutOverTime(counted: Counted[], from: number, to: number, steps: number): bigint[] {
  const added = new Array<bigint>(steps + 1).fill(0n)
  for (const { entry, weight } of counted) {
    const time = Math.min(entry.value.timestamp, entry.firstStored ?? Infinity)
    added[Math.min(steps, Math.max(1, Math.ceil(((time - from) / Math.max(1, to - from)) * steps)))]! += weight
  }
  let total = 0n
  return added.map((weight) => (total += weight))
}
