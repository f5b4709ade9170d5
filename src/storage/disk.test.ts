import 'fake-indexeddb/auto'
import * as fc from 'fast-check'
import { openDB } from 'idb'
import { afterEach, expect, test, vi } from 'vitest'
import { memoryDisk, openDisk } from './disk.ts'

const newName = () => `test-${Math.random()}`
const throwing = (name: string) => () => {
  throw new DOMException('No', name)
}
const faults = {
  full: () => vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(throwing('QuotaExceededError')),
  refused: () => vi.spyOn(IDBFactory.prototype, 'open').mockImplementation(throwing('SecurityError')),
}

afterEach(() => void (vi.restoreAllMocks(), vi.useRealTimers()))

test('behaves like an ordered map, whether or not the browser takes each write', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout'] })
  const key = fc.constantFrom('a/1', 'a/2', 'a/é', 'ab/1', 'b/1')
  const steps = fc.array(fc.record({ key, value: fc.option(fc.nat()), full: fc.boolean() }), { maxLength: 20 })
  const property = fc.asyncProperty(steps, async (steps) => {
    const [disk, model] = [openDisk(newName()), memoryDisk()]
    for (const { key, value, full } of steps) {
      if (full) faults.full()
      if (value === null) await Promise.all([disk.remove([key]), model.remove([key])])
      else expect(await Promise.all([disk.put(key, value), model.put(key, value)])).toEqual([!full, false])
      vi.restoreAllMocks()
      expect(await disk.get(key)).toBe(value ?? undefined)
      expect(await disk.list('a/')).toEqual(await model.list('a/'))
    }
  })
  await fc.assert(property, { seed: 6, numRuns: 60 })
})

test.each(['full', 'refused'] as const)(
  'storage that is %s says so, and catches up when it works again',
  async (fault) => {
    vi.useFakeTimers({ toFake: ['setTimeout'] })
    const [name, report] = [newName(), vi.fn()]
    faults[fault]()
    const disk = openDisk(name, report)
    expect([await disk.put('kept', 1), await disk.put('gone', 2)]).toEqual([false, false])
    await disk.remove(['gone'])
    expect(report).toHaveBeenLastCalledWith(fault)
    expect(await disk.list('')).toEqual([['kept', 1]])

    vi.restoreAllMocks()
    await vi.runOnlyPendingTimersAsync()
    vi.useRealTimers()
    await expect.poll(() => report.mock.lastCall).toEqual([undefined])
    expect(await openDisk(name).list('')).toEqual([['kept', 1]])
  },
)

test('a warning caused by one failed read goes away', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout'] })
  const report = vi.fn()
  faults.refused()
  expect(await openDisk(newName(), report).get('key')).toBeUndefined()
  vi.restoreAllMocks()
  await vi.runOnlyPendingTimersAsync()
  vi.useRealTimers()
  await expect.poll(() => report.mock.calls).toEqual([['refused'], [undefined]])
})

test('steps aside for a newer release in another tab, and carries on in memory', async () => {
  const [name, report] = [newName(), vi.fn()]
  const disk = openDisk(name, report)
  await disk.put('old', 1)
  const newer = await openDB(name, 99)
  expect(await newer.get('records', 'old')).toBe(1)
  expect([await disk.put('new', 2), await disk.get('new')]).toEqual([false, 2])
  expect(report).toHaveBeenLastCalledWith('refused')
})
