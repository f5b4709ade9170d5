import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { readForm } from './poll-form.ts'
import { pollProblem } from '../protocol/poll.ts'

const now = new Date('2030-01-01T10:00').getTime()
const token = {
  chainId: 1,
  address: `0x${'11'.repeat(20)}`,
  name: 'T',
  symbol: 'T',
  decimals: 6,
  kind: 'erc20',
  hasCheckpoints: true,
}
const form = {
  question: ' Where? ',
  description: '',
  answers: ['Here', '', 'There\u202e'],
  method: 'single',
  electorate: 'holders',
  chainId: 1,
  token: token.address,
  delegated: true,
  minimum: '2,5',
  quorum: '10',
  closes: '2030-01-02T10:00',
  visibility: 'listed',
}

test('the form becomes a draft in base units, without empty answers or hidden characters', () => {
  expect(readForm(form, token, now).draft).toMatchObject({
    question: 'Where?',
    answers: ['Here', 'There'],
    minToken: 2_500_000n,
    quorum: 10n,
    source: 'checkpoints',
    endTime: now + 86_400_000,
  })
  const weighted = readForm({ ...form, electorate: 'weighted', delegated: false }, token, now).draft
  expect(weighted).toMatchObject({ minToken: 0n, quorum: 10_000_000n, source: 'balance' })
})

test.each([
  { minimum: '0' },
  { minimum: '1,234' },
  { quorum: '1.5' },
  { closes: '2029-01-01T10:00' },
  { closes: '' },
  { answers: ['a', ' a'] },
])('%o gets an error at its field', (change) => {
  const { draft, errors } = readForm({ ...form, ...change }, token, now)
  expect([draft, Object.keys(errors).filter((field) => errors[field])]).toEqual([undefined, Object.keys(change)])
})

test('whatever the form accepts, every receiver accepts', async () => {
  const text = fc.string({
    unit: fc.oneof(
      fc.constantFrom(' ', '\n', '\u202e', '\ud800', '\ufeff'),
      fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    ),
  })
  const changes = fc.record({
    question: text,
    description: text,
    answers: fc.array(text, { minLength: 2 }),
    electorate: fc.constantFrom('weighted', 'holders', 'anyone'),
  })
  await fc.assert(
    fc.property(changes, (change) => {
      const { draft } = readForm({ ...form, ...change }, token, now)
      fc.pre(draft !== undefined)
      expect(pollProblem({ ...draft, timestamp: now, timepoint: 0n })).toBeUndefined()
      expect([draft.question, draft.description, ...draft.answers].every((one) => one.isWellFormed())).toBe(true)
    }),
    { seed: 8, numRuns: 200 },
  )
})
