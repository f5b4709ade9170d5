import 'fake-indexeddb/auto'
import { createHash, randomUUID } from 'node:crypto'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { damaged } from '../../polls/testing/damage.ts'
import { decodeBackup, encodeBackup, maxBackupBytes } from '../../storage/backup/file.ts'
import { collectRecords } from '../../storage/backup/records.ts'
import { recordKinds } from '../records.ts'
import { restoreInto } from './restore.ts'
import { memoryDisk, openDisk } from '../../storage/disk.ts'
import { fromPlain, toPlain } from '../../storage/tagged-json.ts'
import { openVault } from '../../storage/vault.ts'

const passphrase = 'café au lait, s’il vous plaît'
const letter = { id: 'a', label: 'Ballot', topic: '/t', state: 'queued', created: 1, attempts: 0, hashes: [] }
const poll = { question: 'Tea?', answers: ['Yes'], quorum: 10n ** 30n }
const shared = {
  'log//app/waku-polling/poll-aa/proto#1': [{ id: 'ballot', value: { amount: 5n } }],
  'outbox/a': { ...letter, payload: Uint8Array.of(1, 2) },
  'log/power/0xaa/https://rpc.example#1': [['0x01', 5n]],
  'log/vouched/0xaa/https://rpc.example#1': [['check', true]],
  'own-ballot/0xaa/0x01': { ballot: { voter: '0x01' } },
  'poll/0xaa': { id: '0xaa', poll },
  'still-to-come/x': new Map([[1n, new Set(['a'])]]),
}
const secret = {
  'log//app/waku-polling/poll-cc/proto#1': [{ id: 'private ballot' }],
  'log/power/0xbb/https://rpc.example#1': [['0x01', 5n]],
  'own-ballot/0xbb/0x01': { ballot: { voter: '0x01' } },
  'poll/0xbb': { id: '0xbb', poll, key: new Uint8Array(32).fill(7) },
}
const local = { 'progress/topic': { marks: {} }, 'block/1': { time: 1 } }
const settings = { version: 1, rpcs: { 1: ['https://rpc.example'] } }
const chat = [{ id: 'key', secret: '0x1234' }]

function browser() {
  const disk = openDisk(randomUUID())
  return { disk, secretDisk: disk }
}
const contents = async (disk) => Object.fromEntries(await disk.list(''))

const source = browser()
for (const [key, value] of Object.entries({ ...shared, ...secret, ...local })) await source.disk.put(key, value)
await source.disk.put('settings/network', settings)
await source.disk.put('log/chat/f/journal#1', await openVault(source.disk).close(chat))
const records = await collectRecords(source, recordKinds)
const file = await encodeBackup({ made: 1, records }, passphrase)
const open = (bytes, typed = passphrase) => decodeBackup(new Blob([bytes]), typed)

function altered(change) {
  const copy = Buffer.from(file)
  change(copy)
  createHash('sha256')
    .update(copy.subarray(0, -32))
    .digest()
    .copy(copy, copy.length - 32)
  return copy
}

test('everything but progress travels, and what was sealed is sealed under the new browser’s key', async () => {
  const target = browser()
  const backup = await open(file, passphrase.normalize('NFD'))
  await restoreInto(backup.records, target)
  const { 'log/chat/f/journal#1': sealed, ...rest } = await contents(target.disk)
  expect(rest).toEqual({
    ...shared,
    ...secret,
    [`vault/${sealed.keyId}`]: expect.objectContaining({ extractable: false }),
  })
  expect(await openVault(target.disk).open(sealed)).toEqual(chat)
  await expect(openVault(source.disk).open(sealed)).rejects.toThrow('gone')
  expect(await restoreInto(backup.records, target)).toBe(0)
})

test('a restore replaces nothing, sends nothing that has arrived, and takes network settings only when asked', async () => {
  const target = browser()
  await target.disk.put('still-to-come/x', 'mine')
  await target.disk.put('outbox-finished/a', { ...letter, state: 'stored' })
  const planted = Object.entries({ ...local, 'vault/0': 'key' }).map(([key, value]) => ({ key, value, sealed: false }))
  await restoreInto([...records, ...planted], target)
  const after = await contents(target.disk)
  expect(after['still-to-come/x']).toBe('mine')
  for (const key of ['outbox/a', 'settings/network', 'vault/0', ...Object.keys(local)])
    expect(after[key]).toBeUndefined()
  await restoreInto(records, target, true)
  expect(await target.disk.get('settings/network')).toEqual(settings)
})

test('the members’ key is restored with the rest', async () => {
  const target = browser()
  await restoreInto([{ key: 'settings/shard-key', value: 'ab'.repeat(32), sealed: false }], target)
  expect(await target.disk.get('settings/shard-key')).toBe('ab'.repeat(32))
})

test('on a path gateway no secret reaches the disk, and none that was planted there reaches a backup', async () => {
  const gateway = { disk: openDisk(randomUUID()), secretDisk: memoryDisk() }
  await restoreInto(records, gateway)
  expect(await contents(gateway.disk)).toEqual(shared)
  await gateway.disk.put('settings/network', settings)
  await gateway.disk.put('log/chat/f/journal#2', await openVault(gateway.disk).close(chat))
  const again = await collectRecords(gateway, recordKinds)
  expect(new Set(again)).toEqual(new Set(records.filter(({ key }) => key !== 'settings/network')))
})

test('a restore that fails changes nothing', async () => {
  const { disk } = browser()
  const plain = records.filter(({ sealed }) => !sealed)
  const malformed = [...plain, { key: 'outbox/b', value: 5, sealed: false }]
  await expect(restoreInto(malformed, { disk, secretDisk: disk })).rejects.toThrow('is damaged')
  let room = 3
  const filling = { ...disk, put: async (key, value) => (await disk.put(key, value)) && room-- > 0 }
  await expect(restoreInto(plain, { disk: filling, secretDisk: filling })).rejects.toThrow('no room')
  expect(await contents(disk)).toEqual({})
})

test.each([
  ['passphrase', 'a wrong passphrase', () => open(file, 'something else')],
  ['damaged', 'a cut file', () => open(file.subarray(0, -1))],
  ['damaged', 'too many rounds', () => open(altered((copy) => copy.writeUInt32BE(2 ** 32 - 1, 9)))],
  ['damaged', 'too few rounds', () => open(altered((copy) => copy.writeUInt32BE(599_999, 9)))],
  ['newer', 'a later version', () => open(altered((copy) => (copy[8] = 2)))],
  ['not-a-backup', 'an empty file', () => open('')],
  ['not-a-backup', 'another kind of file', () => open('{"version":1}')],
  ['too-large', 'a huge file, unread', () => decodeBackup({ size: maxBackupBytes + 1 }, passphrase)],
])('the problem is “%s” for %s', async (problem, _, attempt) => {
  await expect(attempt()).rejects.toMatchObject({ problem })
})

test('a short passphrase is refused', async () => {
  await expect(encodeBackup({ made: 1, records }, 'short')).rejects.toThrow('at least 10')
})

test('no damage is ever taken for a wrong passphrase', async () => {
  const property = fc.asyncProperty(damaged(file), async (bytes) => {
    fc.pre(!Buffer.from(bytes).equals(file))
    await expect(open(bytes)).rejects.toMatchObject({ problem: expect.stringMatching(/damaged|not-a-backup/) })
  })
  await fc.assert(property, { seed: 5, numRuns: 300 })
})

test('any stored value comes back as it was', async () => {
  const leaves = [fc.string(), fc.integer(), fc.bigInt(), fc.uint8Array(), fc.constantFrom(null, true, -Infinity, NaN)]
  const key = fc.constantFrom('$', 'v', 'a', '__proto__')
  const value = fc.anything({ key, values: leaves, withMap: true, withSet: true, maxDepth: 4 })
  await fc.assert(
    fc.property(value, (one) => void expect(fromPlain(toPlain(one))).toEqual(one)),
    { seed: 5, numRuns: 500 },
  )
})

test('damaged contents are refused, or decode to something that can be written again', async () => {
  const property = fc.property(damaged(toPlain(records)), (bytes) => {
    let value
    try {
      value = fromPlain(bytes)
    } catch (error) {
      return void expect(error).toBeInstanceOf(Error)
    }
    expect(fromPlain(toPlain(value))).toEqual(value)
  })
  await fc.assert(property, { seed: 5, numRuns: 1000 })
  expect(() => fromPlain(Buffer.from('['.repeat(100) + ']'.repeat(100)))).toThrow('too deeply')
  expect(() => fromPlain(Buffer.from(`{"$":"bigint","v":"${'9'.repeat(1000)}"}`))).toThrow('no known type')
})

test('chat’s marks are merged, this browser’s winning, and are put back if the restore fails', async () => {
  const { disk } = browser()
  const [key, vault] = ['chat/f/marks', openVault(disk)]
  const marks = async () => vault.open(await disk.get(key))
  await disk.put(key, await vault.close({ 'draft/a': 'mine' }))
  const offered = [{ key, value: { 'draft/a': 'theirs', readReceipts: 'off' }, sealed: true }]

  const full = { ...disk, put: async (name, value) => (await disk.put(name, value)) && name === key }
  await expect(restoreInto([...offered, ...records], { disk: full, secretDisk: full })).rejects.toThrow('no room')
  await expect(restoreInto([{ ...offered[0], value: 'text' }], { disk, secretDisk: disk })).rejects.toThrow('damaged')
  expect(await marks()).toEqual({ 'draft/a': 'mine' })

  expect(await restoreInto(offered, { disk, secretDisk: disk })).toBe(1)
  expect(await marks()).toEqual({ 'draft/a': 'mine', readReceipts: 'off' })
  expect(await restoreInto(offered, { disk, secretDisk: disk })).toBe(0)
})
