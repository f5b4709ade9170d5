import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { firstInOrder } from './ballot-search.ts'
import { orderPolls } from './list-order.ts'
import { turnoutOverTime } from './turnout.ts'

const filter = { show: 'open', search: '', now: 1_000_000, knownTokens: new Set(['1/known']) }
const listed = (id, poll = {}, more = {}) => ({
  id,
  poll: { owner: id, question: id, chainId: 1, timestamp: 5, endTime: 2_000_000, ...poll },
  ...more,
})
const shown = (polls, change = {}) => orderPolls(polls, { ...filter, ...change }).shown.map(({ id }) => id)

test('what is hard to fake comes first, and polls of non-holders are hidden', () => {
  const polls = [
    listed('future', { timestamp: 1_900_000 }),
    listed('anyone', { timestamp: 9 }),
    listed('stranger', { token: 'known', timestamp: 9 }, { backed: false }),
    listed('other', { token: 'other' }, { backed: true }),
    listed('known', { token: 'known' }, { backed: true }),
    listed('opened', { token: 'other' }, { followed: true, backed: false }),
  ]
  expect(shown(polls)).toEqual(['opened', 'known', 'other', 'anyone', 'future'])
  expect(shown(polls, { token: '1/known' })).toEqual(['known'])
  expect(shown(polls, { show: 'mine', account: 'stranger' })).toEqual(['stranger'])
  expect(shown(polls, { show: 'closed' })).toEqual([])
  expect(shown(polls, { show: 'closed', now: 2_000_001, search: 'OTH' })).toEqual(['other'])
})

test('one author cannot fill the front page, but a search finds all', () => {
  const polls = Array.from({ length: 50 }, (_, i) => listed(`poll ${i}`, { owner: 'busy' }))
  expect(shown(polls)).toHaveLength(5)
  expect(shown(polls, { search: 'poll' })).toHaveLength(50)
})

test('the first ballots in order are those that a full sort gives', async () => {
  await fc.assert(
    fc.property(fc.array(fc.nat(50)), fc.integer({ min: 1, max: 12 }), (items, room) => {
      expect(firstInOrder(items, room, (a, b) => a < b)).toEqual(items.toSorted((a, b) => a - b).slice(0, room))
    }),
    { seed: 9 },
  )
})

test('turnout rises from nothing to the total, whatever times the ballots claim', () => {
  const counted = [-5, 150, 1e15].map((timestamp) => ({ entry: { value: { timestamp } }, weight: 2n }))
  expect(turnoutOverTime(counted, 100, 200, 4)).toEqual([0n, 2n, 4n, 4n, 6n])
})
