import { expect, test } from 'vitest'
import { dueReminders } from './reminders.ts'

const hour = 3_600_000
const vote = { kind: 'Poll', path: '/poll/a', question: 'Where?', opensAt: hour, closesAt: 9 * hour } as const
const bodies = (watchedFrom, now, change = {}) =>
  dueReminders([{ ...vote, ...change }], watchedFrom, now).map(({ body }) => body)

test('a vote is announced when it opens under watch, and in its last hour', () => {
  expect([0, hour, 8 * hour, 10 * hour].map((now) => bodies(0, now))).toEqual([
    [],
    ['Poll has opened: Where?'],
    ['Poll closes soon: Where?'],
    [],
  ])
  expect(bodies(2 * hour, 3 * hour)).toEqual([])
})

test('a private poll is not named', () => {
  expect(bodies(0, hour, { isPrivate: true })).toEqual(['A private poll has opened.'])
})
