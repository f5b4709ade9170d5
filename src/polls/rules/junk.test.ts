import { expect, test } from 'vitest'
import { day, end, link, start } from '../testing/club.ts'
import { settlingMs } from './history.ts'
import { isRereadingDue } from './junk.ts'

const settled = end + settlingMs

test.each([
  ['soon after the last time', start, start, start + 1000, false],
  ['after a quarter of the retention', start, start, start + day / 2, true],
  ['once the close has settled', start, end - 1000, settled, true],
  ['a second time after the close', start, settled, end + day, false],
  ['by a reader who came after the close', end + day, end, end + day, false],
  ['when the nodes have forgotten the close', start, end, end + 3 * day, false],
])('whether a flooded topic is read again %s', (_, watchedFrom, lastRead, completeTo, isDue) => {
  expect(isRereadingDue(link.poll, { watchedFrom, completeTo }, { lastRead, retentionMs: 2 * day })).toBe(isDue)
})
