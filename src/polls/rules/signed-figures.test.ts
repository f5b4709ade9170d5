import { expect, test } from 'vitest'
import { count } from '../count.ts'
import { figuresToRecount } from './signed-figures.ts'

const poll = { method: 'single', answers: ['Yes', 'No'] }
const certificate = { totals: '7,3', winners: [0], ballots: 4 }
const reading = { phase: 'certified', doubts: [{ kind: 'loading' }], record: { certificate } }

test.each(['certified', 'witnessed'])('a %s result gives its signed figures while ballots are being read', (phase) => {
  expect(figuresToRecount(poll, { ...reading, phase })).toEqual({
    tally: { scores: [7n, 3n], winners: [0], scale: 1n },
    ballots: 4,
  })
})

test.each(['copeland', 'split', 'quadratic'])('signed %s scores have the scale of a count', (method) => {
  const counted = count(method, 2, [{ choice: [1, 0], weight: 1n }])
  expect(figuresToRecount({ ...poll, method }, reading).tally.scale).toBe(counted.scale)
})

test.each([
  ['once the ballots have been read', { doubts: [{ kind: 'missing' }] }],
  ['for a disputed result', { phase: 'disputed' }],
  ['for a partial certificate', { phase: 'closed' }],
  ['for a withdrawn poll', { withdrawal: {} }],
  ['if a total is missing', { record: { certificate: { ...certificate, totals: '7' } } }],
  ['if a total is empty', { record: { certificate: { ...certificate, totals: '7,' } } }],
])('no signed figures are shown %s', (_, change) => {
  expect(figuresToRecount(poll, { ...reading, ...change })).toBeUndefined()
})
