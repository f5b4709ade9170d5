import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import * as fc from 'fast-check'
import { expect, onTestFinished, test } from 'vitest'
import { damaged } from '../polls/testing/damage.ts'
import { altered } from '../storage/testing/altered.ts'
import { openFileDisk } from './file-disk.ts'
import { readLedger, saveLedger } from './proposals/ledger.ts'
import { readSettings } from './settings.ts'

function newFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'hustings-fuzz-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

function fuzzedFile(path: string) {
  const whole = readFileSync(path)
  const changed = altered(JSON.parse(whole.toString())).map(({ json }) => json)
  return fc.oneof(changed, changed, damaged(whole), fc.uint8Array())
}

test('a damaged ledger is refused by name, or has no amount below zero, which would add to the budget', async () => {
  const folder = newFolder()
  const pending = { from: '0x01', nonce: 1, hashes: ['0x02'], signed: '0x03', signedAt: 4, maxFee: 5n, reserved: 6n }
  await saveLedger(folder, 1, { spent: 70n, pending })
  const path = join(folder, 'fees-1.json')
  const property = fc.asyncProperty(fuzzedFile(path), (bytes) => {
    writeFileSync(path, bytes)
    return readLedger(folder, 1).then(
      ({ spent, pending }) => spent >= 0n && (pending?.reserved ?? 0n) >= 0n,
      ({ message }) => message.startsWith(`${path} cannot be read.`),
    )
  })
  await fc.assert(property, { seed: 1, numRuns: 800 })
})

test('a damaged record is reported or read under its own key, and costs no other', async () => {
  const folder = newFolder()
  const first = await openFileDisk(folder, {})
  await first.put('a', { amount: 5n, bytes: Uint8Array.of(1) })
  const path = join(folder, readdirSync(folder)[0])
  await first.put('b', 'whole')
  const property = fc.asyncProperty(fuzzedFile(path), async (bytes) => {
    writeFileSync(path, bytes)
    const reported = []
    const records = await (await openFileDisk(folder, { damaged: (one) => reported.push(one) })).list('')
    expect(records.at(-1)).toEqual(['b', 'whole'])
    expect([...reported, ...records.slice(0, -1).map(([key]) => key)]).toEqual([reported.length > 0 ? path : 'a'])
  })
  await fc.assert(property, { seed: 2, numRuns: 200 })
})

test('any text in a setting is taken, or refused in a sentence that does not repeat a key', async () => {
  const [key, token] = ['5a'.repeat(32), `0x${'ab'.repeat(20)}`]
  const config = { waku: {}, chains: [{ id: 1, currency: { decimals: 6 }, tokens: [token] }] }
  const env = {
    HUSTINGS_SPACES: `1:${token}`,
    HUSTINGS_GOVERNORS: `1:${token}`,
    HUSTINGS_FEE_BUDGET: '0.05',
    HUSTINGS_COMMIT_KEY: key,
  }
  const text = fc.constantFrom(...Object.values(env), `1:${key}`, `1:0x${key}`).chain((valid) =>
    fc.oneof(
      fc.constant(valid),
      damaged(Buffer.from(valid)).map((bytes) => Buffer.from(bytes).toString()),
    ),
  )
  const property = fc.property(fc.constantFrom(...Object.keys(env)), fc.oneof(text, fc.string()), (name, value) => {
    let settings
    try {
      settings = readSettings(config, { out: 'out', links: [] }, { ...env, [name]: value })
    } catch ({ message }) {
      expect(message).toMatch(/^(Space|Governor|HUSTINGS_|The fee|A fee).*\.$/)
      return void expect(message).not.toContain(key.slice(0, 12))
    }
    for (const { address } of [...settings.spaces, ...settings.governors]) expect(address).toMatch(/^0x[\da-f]{40}$/)
    expect(settings.committer.budgets.get(1)).toBeGreaterThanOrEqual(0n)
  })
  await fc.assert(property, { seed: 3, numRuns: 400 })
})
