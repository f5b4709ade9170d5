import { parseEther, SigningKey } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { createLog } from './log.ts'
import { hasRoom, isWanted, keepAfterCloseMs, mostPolls } from './polls/admission.ts'
import { readSettings } from './settings.ts'

const token = `0x${'ab'.repeat(20)}`
const key = '5a'.repeat(32)
const config = { waku: {}, chains: [{ id: 1, currency: { decimals: 18 }, tokens: [token] }] }
const read = (flags = {}, env = {}, from = config) => readSettings(from, { out: 'out', links: [], ...flags }, env)

test('flags and the environment add up, and with neither it follows the site’s own spaces', () => {
  expect(read()).toMatchObject({ spaces: [{ chainId: 1, address: token }], witness: undefined, committer: undefined })
  const env = {
    HUSTINGS_LINKS: ' b,c\n d ',
    HUSTINGS_COMMIT_KEY: `${key}\r\n`,
    HUSTINGS_FEE_BUDGET: '0.050',
    HUSTINGS_WITNESS_KEY: '',
  }
  const settings = read({ links: ['a'] }, env)
  expect(settings).toMatchObject({ links: ['a', 'b', 'c', 'd'], spaces: [], witness: undefined })
  expect(settings.committer.budgets).toEqual(new Map([[1, parseEther('0.05')]]))
})

test.each([
  [{ space: [token] }, {}, 'Space 1 must be a chain id'],
  [{ space: [`5:${token}`] }, {}, 'chain 5, which the configuration lacks'],
  [{ governor: [`1:0x${key}`] }, {}, 'Governor 1 has a bad address'],
  [{ state: 'out/private' }, {}, 'cannot be inside --out'],
  [{ out: '.' }, {}, 'cannot be inside --out'],
  [{ 'fee-budget': '1' }, {}, 'needs a funded key'],
  [{}, { HUSTINGS_COMMIT_KEY: key }, 'needs a limit'],
  [{ 'fee-budget': '1,000' }, { HUSTINGS_COMMIT_KEY: key }, 'plain amount'],
  [{ 'fee-budget': key }, { HUSTINGS_COMMIT_KEY: key }, 'plain amount'],
  [{}, { HUSTINGS_WITNESS_KEY: `${key}0` }, 'HUSTINGS_WITNESS_KEY must be a private key'],
  [{}, { HUSTINGS_WITNESS_KEY: '0'.repeat(64) }, 'HUSTINGS_WITNESS_KEY must be a private key'],
])('%j with %j is refused, and no key is repeated', (flags, env, reason) => {
  expect(() => read(flags, env)).toThrow(reason)
  expect(() => read(flags, env)).not.toThrow(key.slice(0, 8))
})

test('on a protected shard it starts only with the members’ key', () => {
  const guarded = { ...config, waku: { shardPublicKey: SigningKey.computePublicKey(`0x${key}`).slice(2) } }
  expect(read({}, { HUSTINGS_MEMBER_KEY: key }, guarded).shardKey).toBe(key)
  for (const wrong of [undefined, '5b'.repeat(32)]) {
    expect(() => read({}, { HUSTINGS_MEMBER_KEY: wrong }, guarded)).toThrow('Set HUSTINGS_MEMBER_KEY')
  }
})

test('whatever a stranger writes stays one field of one line', async () => {
  const property = fc.property(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('\n', '\u001b[2J', '\u009b', '\u2028', '" a="'),
    (text, trick) => {
      const lines: string[] = []
      createLog((line) => lines.push(line)).event('poll', { question: text + trick })
      expect(lines[0]).not.toMatch(/[\p{Cc}\u2028]/u)
      expect(JSON.parse(/^\S+ poll question=(.*)$/su.exec(lines[0])[1])).toBe(text + trick)
    },
  )
  await fc.assert(property, { seed: 14 })
})

test('a space’s polls are kept until a month after their close, and one author cannot take every place', () => {
  const poll = { chainId: 1, token, owner: 'a', endTime: 0 }
  const spaces = [{ chainId: 1, address: token }]
  expect([keepAfterCloseMs - 1, keepAfterCloseMs].map((now) => isWanted(poll, spaces, now))).toEqual([true, false])
  expect(isWanted({ ...poll, chainId: 2 }, spaces, 0)).toBe(false)
  const flood = Array(mostPolls.ofAuthor).fill(poll)
  expect([hasRoom(poll, flood), hasRoom({ ...poll, owner: 'b' }, flood)]).toEqual([false, true])
  const crowd = Array.from({ length: mostPolls.ofSpace }, (_, owner) => ({ ...poll, owner }))
  expect([hasRoom(poll, crowd), hasRoom({ ...poll, token: 'other' }, crowd)]).toEqual([false, true])
})
