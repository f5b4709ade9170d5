import { readFileSync } from 'node:fs'
import { expect, test } from '@playwright/test'
import { runParts } from './bench/run-parts.ts'

const took = expect.any(Number)

const cases = [
  ['a run that meets its targets', { soakLost: 0, longestTaskMs: 50 }, { plain: 0, strict: 0 }],
  ['a missed target', { soakLost: 0, longestTaskMs: 500 }, { plain: 0, strict: 1 }],
  ['a lost ballot', { soakLost: 1 }, { plain: 1, strict: 1 }],
  ['a duplicate', { soakDuplicated: 1 }, { plain: 1, strict: 1 }],
] as const

for (const [name, figures, exitCodes] of cases) {
  test(`the benchmark's exit code after ${name}`, async () => {
    const file = test.info().outputPath('bench.json')
    const run = (strict: boolean) => runParts({ parts: { only: async () => figures }, strict, file, print() {} })
    expect({ plain: await run(false), strict: await run(true) }).toEqual(exitCodes)
    expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({ ...figures, seconds: { only: took, total: took } })
  })
}

test('a wrong result fails the benchmark, and the other parts still run and are written', async () => {
  const file = test.info().outputPath('bench.json')
  const parts = { wrong: () => Promise.reject(new Error('A wrong total.')), next: async () => ({ liveMs: 50 }) }
  expect(await runParts({ parts, strict: false, file, print() {} })).toBe(1)
  expect(JSON.parse(readFileSync(file, 'utf8'))).toEqual({
    liveMs: 50,
    seconds: { wrong: took, next: took, total: took },
  })
})

test('only untimed parts run while another waits, once each, and their failure counts', async () => {
  const order: string[] = []
  const part = (name: string) => async () => (order.push(name), {})
  const parts = {
    waiting: ({ meanwhile }) => meanwhile().then(part('waiting')),
    timed: part('timed'),
    wrong: () => Promise.reject(new Error('A wrong total.')),
    untimed: part('untimed'),
  }
  const file = test.info().outputPath('bench.json')
  expect(await runParts({ parts, untimed: ['wrong', 'untimed'], strict: false, file, print() {} })).toBe(1)
  expect(order).toEqual(['untimed', 'waiting', 'timed'])
})
