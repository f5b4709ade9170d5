import { id } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseRecipients } from '../recipients.ts'
import {
  batchIds,
  batchRows,
  decodeJob,
  encodeJob,
  listToCsv,
  skippedRows,
  unpaidRows,
  withRowsLeftOut,
} from './job.ts'
import { previewList, sumOf } from './list.ts'

const runs = { seed: 3, numRuns: 40 }
const address = (index: number) => `0xa${index.toString(16).padStart(39, '0')}`
const token = { chainId: 1, address: address(1000) }
const sender = address(1001)
const lists = fc.array(
  fc.record({ address: fc.nat(300).map(address), amount: fc.bigInt({ min: 1n, max: 10n ** 7n }) }),
  { minLength: 1, maxLength: 350, size: 'max' },
)
function jobOf(recipients, round = 0) {
  const { rows, hash } = previewList(recipients)
  return { token, sender, round, rows, hash }
}
const pair = [
  { address: address(1), amount: 5n },
  { address: address(2), amount: 7n },
]

test('a preview totals the list, names its repeats and leaves out rows of 0', () => {
  const { rows, total, repeats, written } = previewList([
    ...pair,
    { ...pair[0], amount: 1n },
    { ...pair[1], amount: 0n },
  ])
  expect([rows.length, written.length, total]).toEqual([3, 4, 13n])
  expect(repeats).toEqual([{ address: address(1), rows: 2, amount: 6n }])
})

test('batches hold every row once, whatever the order of the list', async () => {
  const property = fc.property(lists, (list) => {
    const [job, reversed] = [jobOf(list), jobOf(list.toReversed())]
    const paid = batchIds(job).flatMap((_, index) => batchRows(job, index))
    const lines = (rows) => rows.map((row) => `${row.address} ${row.amount}`).sort()
    expect(lines(paid)).toEqual(lines(list))
    expect(reversed).toEqual(job)
  })
  await fc.assert(property, runs)
})

test('no id is shared between batches, rounds, tokens or lists', async () => {
  const property = fc.property(lists, (list) => {
    const changed = list.with(0, { ...list[0], amount: list[0].amount + 1n })
    const otherToken = { ...jobOf(list), token: { chainId: 1, address: address(7) } }
    const ids = [jobOf(list), jobOf(list, 1), jobOf(changed), otherToken].flatMap(batchIds)
    expect(new Set(ids).size).toBe(ids.length)
  })
  await fc.assert(property, runs)
})

test('ids follow the released format, so that a list begun with one release resumes with the next', () => {
  const hash = id(`${address(1)} 5\n${address(2)} 7`).slice(2)
  expect(batchIds(jobOf(pair, 3))).toEqual([id(`Hustings distribution 1 ${token.address} ${hash} 3 0`)])
  expect(batchRows(jobOf(Array(101).fill(pair[0])), 1)).toHaveLength(1)
})

test('the unpaid rows are saved as a list that reads back exactly', async () => {
  const property = fc.property(lists, fc.constantFrom(0, 3, 18), (list, decimals) => {
    const job = jobOf(list)
    const sent = batchIds(job).map((_, index) => index === 1)
    const unpaid = unpaidRows(job, sent)
    expect(sumOf(unpaid) + sumOf(batchRows(job, 1))).toBe(sumOf(list))
    expect(previewList(parseRecipients(new TextEncoder().encode(listToCsv(unpaid, decimals)), decimals)).rows).toEqual(
      unpaid,
    )
  })
  await fc.assert(property, runs)
})

test('rows that are left out change no id and move no other row, and survive storage', async () => {
  const property = fc.property(lists, fc.uniqueArray(fc.nat(349)), (list, drawn) => {
    const whole = { ...jobOf(list), arrival: { sent: sumOf(list), arrives: sumOf(list), costs: 2n * sumOf(list) } }
    const positions = drawn.filter((position) => position < list.length)
    const job = withRowsLeftOut(whole, positions)
    expect(batchIds(job)).toEqual(batchIds(whole))
    const leftOut = skippedRows(job)
    for (const index of batchIds(job).keys()) {
      expect(batchRows(job, index)).toEqual(batchRows(whole, index).filter((row) => !leftOut.includes(row)))
    }
    expect(job.arrival.costs).toBe(2n * (sumOf(list) - sumOf(leftOut)))
    expect(decodeJob(JSON.parse(JSON.stringify(encodeJob(job))), token, sender)).toEqual(job)
  })
  await fc.assert(property, runs)
})

test('a stored job reads back, and one that is damaged is dropped', async () => {
  const job = jobOf(pair, 2)
  const stored = encodeJob(job)
  expect(decodeJob(JSON.parse(JSON.stringify(stored)), token, sender)).toEqual(job)
  expect(decodeJob({ ...stored, rows: stored.rows.with(0, [address(1), '6']) }, token, sender)).toBeUndefined()
  const property = fc.property(fc.constantFrom('version', 'hash', 'rows'), fc.anything(), (field, value) => {
    expect(decodeJob(value, token, sender)).toBeUndefined()
    if (value !== 1) expect(decodeJob({ ...stored, [field]: value }, token, sender)).toBeUndefined()
  })
  await fc.assert(property, { ...runs, numRuns: 500 })
})
