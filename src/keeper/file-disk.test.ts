import { spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { hostname, tmpdir } from 'node:os'
import { join } from 'node:path'
import * as fc from 'fast-check'
import { afterAll, expect, test, vi } from 'vitest'
import { memoryDisk } from '../storage/disk.ts'
import { openFileDisk } from './file-disk.ts'
import { lockFolder } from './lock.ts'

const root = mkdtempSync(join(tmpdir(), 'hustings-test-'))
afterAll(() => rmSync(root, { recursive: true }))
const newFolder = () => mkdtempSync(join(root, 'disk-'))
const listeners = () => ({ damaged: vi.fn(), refused: vi.fn() })

test('it holds what a disk in memory holds, without waiting between calls and after a restart', async () => {
  const key = fc.constantFrom('a', 'A', 'a/b', '../up', 'log//x#1', `power/${'https://rpc/'.repeat(50)}`, '')
  const value = fc.oneof(
    fc.bigInt(),
    fc.uint8Array(),
    fc.string(),
    fc.record({ at: fc.constant(Infinity) }, { noNullPrototype: true }),
  )
  const step = fc.oneof(
    fc.tuple(fc.constant('put'), key, value),
    fc.tuple(fc.constant('remove'), fc.array(key, { maxLength: 2 })),
  )
  const property = fc.asyncProperty(fc.array(step), key, async (steps, asked) => {
    const [folder, model] = [newFolder(), memoryDisk()]
    const disk = await openFileDisk(folder, listeners())
    for (const [method, ...args] of steps) for (const one of [model, disk]) void one[method](...args)
    expect(await disk.list(asked)).toEqual(await model.list(asked))
    const reopened = await openFileDisk(folder, listeners())
    expect(await reopened.list('')).toEqual(await model.list(''))
    expect(await reopened.get(asked)).toEqual(await model.get(asked))
  })
  await fc.assert(property, { seed: 14, numRuns: 25 })
})

test('after kill -9 in the middle of a write, every record is whole and none that was confirmed is lost', async () => {
  const folder = newFolder()
  const writer = `
    const { openFileDisk } = await import(${JSON.stringify(new URL('file-disk.ts', import.meta.url))})
    const disk = await openFileDisk(process.argv[1], {})
    for (let n = ((await disk.get('big'))?.n ?? 0) + 1; ; n++) {
      if (await disk.put('big', { n, filler: String(n % 10).repeat(2_000_000) })) console.log(n)
    }`
  const midWrite = () => readdirSync(folder).some((name) => name.endsWith('.unfinished'))
  for (let caught = 0; caught < 2;) {
    const child = spawn(process.execPath, ['--input-type=module', '-e', writer, folder])
    let confirmed = ''
    child.stdout.on('data', (chunk) => (confirmed += chunk))
    await expect.poll(() => confirmed !== '' && midWrite(), { interval: 1 }).toBe(true)
    child.kill('SIGKILL')
    await once(child, 'close')
    if (midWrite()) caught++

    const events = listeners()
    const { n, filler } = await (await openFileDisk(folder, events)).get('big')
    expect(n).toBeGreaterThanOrEqual(Number(confirmed.trim().split('\n').at(-1)))
    expect(filler === String(n % 10).repeat(2_000_000)).toBe(true)
    expect([events.damaged.mock.calls, readdirSync(folder).length]).toEqual([[], 1])
  }
})

test('a damaged record is named and moved aside, and hides no other', async () => {
  const folder = newFolder()
  const disk = await openFileDisk(folder, listeners())
  await disk.put('spoilt', 'text')
  const path = join(folder, readdirSync(folder)[0])
  await disk.put('sound', 1n)
  truncateSync(path, 12)
  const events = listeners()
  expect(await (await openFileDisk(folder, events)).list('')).toEqual([['sound', 1n]])
  expect(events.damaged.mock.calls).toEqual([[path]])
  expect(readdirSync(folder).filter((name) => name.endsWith('.damaged'))).toHaveLength(1)
})

test('a write that the file system refuses stays in memory, and is saved when it can be', async () => {
  const [folder, events] = [newFolder(), listeners()]
  const disk = await openFileDisk(folder, events)
  renameSync(folder, `${folder}-away`)
  expect([await disk.put('key', 1), await disk.get('key'), events.refused.mock.calls.length]).toEqual([false, 1, 1])
  mkdirSync(folder)
  await disk.flush()
  expect(await (await openFileDisk(folder, events)).get('key')).toBe(1)
})

test('a folder is locked against a keeper that is alive, here or in another container, and against no other', () => {
  const folder = newFolder()
  const lock = join(folder, 'lock')
  for (const holder of [`${process.ppid} ${hostname()}`, `${process.pid} elsewhere`]) {
    writeFileSync(lock, holder)
    expect(() => lockFolder(folder)).toThrow('Another keeper is using')
    utimesSync(lock, new Date(0), new Date(0))
    lockFolder(folder)()
  }
  // A restarted container gives its keeper the same process id again.
  writeFileSync(lock, `${process.pid} ${hostname()}`)
  lockFolder(folder)()
  expect(readdirSync(folder)).toEqual([])
})
