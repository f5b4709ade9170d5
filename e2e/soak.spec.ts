import { expect, test } from '@playwright/test'
import { judge } from './bench/soak/checks.ts'
import { shortPlan } from './bench/soak/plan.ts'
import { soak } from './bench/soak/run.ts'

test('through every kind of fault, no ballot, vote or text is lost or shown twice', async () => {
  test.setTimeout(600_000)
  expect(await soak(shortPlan)).toMatchObject({ soakFaultKinds: 31, soakLost: 0, soakDuplicated: 0 })
})

test('the soak’s checks find a loss, a duplicate, something that nobody sent and a wrong total', () => {
  const expected = {
    readers: new Map(['sent', 'cut off'].map((item) => [item, ['ann', 'ben']])),
    interrupted: new Map([['cut off', 'ann']]),
    totals: { poll: [1, 0], proposal: [0, 0] },
  }
  function findings(ann: string[], ben: string[], poll = [1, 0]) {
    const views = Object.entries({ ann, ben }).map(([name, items]) => ({ name, items, totals: { poll } }))
    return Object.entries(judge(expected, views)).flatMap(([what, lines]) => (lines.length > 0 ? [what] : []))
  }
  expect(findings(['sent'], ['sent'])).toEqual([])
  expect(findings(['sent'], [])).toEqual(['lost'])
  expect(findings(['sent', 'cut off'], ['sent'])).toEqual(['lost'])
  expect(findings(['sent'], ['sent', 'sent'])).toEqual(['duplicated'])
  expect(findings(['sent'], ['sent', 'forged'])).toEqual(['wrong'])
  expect(findings(['sent'], ['sent'], [1, 1])).toEqual(['wrong'])
})
