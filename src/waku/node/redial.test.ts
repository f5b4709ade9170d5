import { expect, test } from 'vitest'
import { RedialWait } from './redial.ts'

test('connections that are closed soon after they are made are replaced ever more slowly', () => {
  const wait = new RedialWait()
  expect([1000, 1000, 8000, 30_000, 150_000].map((lifetimeMs) => wait.afterClose(lifetimeMs))).toEqual([
    400, 1600, 6400, 25_600, 60_000,
  ])
  expect(wait.isCrowded).toBe(true)
  expect([wait.afterFailure(), wait.isCrowded]).toEqual([400, false])
})

test('losses a minute apart are each followed by a dial at once, and an outage by one every few seconds', () => {
  const wait = new RedialWait()
  for (let loss = 0; loss < 5; loss++) expect(wait.afterClose(60_000)).toBe(400)
  expect(Array.from({ length: 6 }, () => wait.afterFailure())).toEqual([400, 800, 1600, 3200, 4000, 4000])
})
