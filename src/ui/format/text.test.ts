import { expect, test } from 'vitest'
import { formatShare } from './text.ts'

const percent = (value: number) =>
  new Intl.NumberFormat(undefined, { style: 'percent', maximumFractionDigits: 1 }).format(value / 100)

test.each([
  [2n, 3n, 66.7],
  [1n, 3n, 33.3],
  [1n, 2000n, 0.1],
  [99_999n, 100_000n, 99.9],
  [10n ** 70n, 10n ** 70n, 100],
  [0n, 0n, 0],
])('%s of %s shows as %s percent', (part, whole, expected) => {
  expect(formatShare(part, whole)).toBe(percent(expected))
})
