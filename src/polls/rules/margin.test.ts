import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { count, methods } from '../count.ts'
import { outcomeCouldChange } from './margin.ts'

const answers = ['A', 'B', 'C']
const ranking = fc.shuffledSubarray([0, 1, 2], { minLength: 1 })
const shares = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.nat(3), fc.nat(3))
const choices = {
  single: fc.tuple(fc.nat(2)),
  approval: ranking,
  ranked: ranking,
  copeland: ranking,
  split: shares,
  quadratic: shares,
}
const subsets = (items) => items.reduce((all, item) => all.flatMap((subset) => [subset, [...subset, item]]), [[]])

test.each(methods)('%s: an outcome that is called safe holds under every selection', async (method) => {
  const ballots = (most: bigint, maxLength: number) =>
    fc.array(fc.record({ choice: choices[method], weight: fc.bigInt({ min: 1n, max: most }) }), { maxLength })
  let safe = 0
  const property = fc.property(
    ballots(30n, 4),
    ballots(9n, 2),
    ballots(9n, 2),
    fc.bigInt(0n, 40n),
    (firm, removable, addable, quorum) => {
      const outcome = (all) => [
        count(method, 3, all).winners,
        all.reduce((sum, { weight }) => sum + weight, 0n) >= quorum,
      ]
      const counted = [...firm, ...removable]
      if (outcomeCouldChange({ method, answers, quorum }, counted, count(method, 3, counted), { removable, addable }))
        return
      safe += Number(removable.length + addable.length > 0)
      for (const subset of subsets([...removable, ...addable]))
        expect(outcome([...firm, ...subset])).toEqual(outcome(counted))
    },
  )
  await fc.assert(property, { seed: 8, numRuns: 300 })
  expect(safe).toBeGreaterThan(20)
})
