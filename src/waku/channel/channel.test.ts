import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { memoryDisk } from '../../storage/disk.ts'
import { Channel } from './channel.ts'

const topic = '/a/1/b/proto'
/** Each byte of a payload is one entry. */
const envelope = (ids: number[], timestamp = 1) => ({
  hash: `${ids}@${timestamp}`,
  topic,
  payload: Uint8Array.from(ids),
  timestamp,
})
const unpack = async (envelopes) =>
  envelopes.map(({ payload }) => [...payload].map((id) => ({ id: String(id), value: id })))
const stateOf = (entries) => [...entries.values()].sort((a, b) => a.value - b.value)

function lastingDisk() {
  const disk = memoryDisk()
  return { ...disk, put: (key, value) => disk.put(key, structuredClone(value)).then(() => true) }
}

const deliveries = fc.array(
  fc.record({
    ids: fc.array(fc.nat(12), { maxLength: 3 }),
    timestamp: fc.integer({ min: 1, max: 6 }),
    from: fc.constantFrom('filter', 'store'),
  }),
  { maxLength: 30 },
)

test('the same envelopes give the same entries, in any order, however often, and after a reload', async () => {
  const property = fc.asyncProperty(deliveries, fc.scheduler(), async (all, scheduler) => {
    const [disk, shown, verified] = [lastingDisk(), new Map(), [] as string[]]
    const channel = new Channel(
      {
        topic,
        accept: (envelopes) => (
          verified.push(...envelopes.map(({ hash }) => hash)),
          scheduler.schedule(unpack(envelopes))
        ),
        onEntries: (entries) => entries.forEach((entry) => shown.set(entry.id, { ...entry })),
      },
      disk,
    )
    const batches = [...all.map((one) => [one]), ...Map.groupBy(all, ({ from }) => from).values()]
    const arrivals = batches.map(async (batch) => {
      await scheduler.schedule(Promise.resolve())
      await channel.receive(
        batch.map(({ ids, timestamp }) => envelope(ids, timestamp)),
        batch[0].from,
      )
      void channel.save()
    })
    await scheduler.waitFor(Promise.all(arrivals))
    await channel.save()

    const expected = [...new Set(all.flatMap(({ ids }) => ids))].map((id) => {
      const stamps = all.filter(({ ids, from }) => from === 'store' && ids.includes(id)).map((one) => one.timestamp)
      const [firstStored, lastStored] = stamps.length ? [Math.min(...stamps), Math.max(...stamps)] : []
      return { id: String(id), value: id, firstStored, lastStored }
    })
    const reloaded = new Channel({ topic, accept: unpack }, disk)
    await reloaded.loaded
    for (const entries of [channel.entries, shown, reloaded.entries])
      expect(stateOf(entries)).toEqual(stateOf(expected))
    expect(verified).toEqual([...new Set(verified)])
    expect(channel.history.dropped).toBe(verified.filter((hash) => hash.startsWith('@')).length)
  })
  await fc.assert(property, { seed: 3, numRuns: 150 })
})

test('envelopes that could not be checked are checked when they come again', async () => {
  let working = false
  const accept = (envelopes) => (working ? unpack(envelopes) : Promise.reject(new Error('No worker')))
  const channel = new Channel({ topic, accept }, memoryDisk())
  await expect(channel.receive([envelope([1])], 'filter')).rejects.toThrow('No worker')
  working = true
  await channel.receive([envelope([1])], 'store')
  expect([channel.entries.size, channel.history.dropped]).toEqual([1, 0])
})

test.each(['nothing', 'writing', 'reading'])('progress counts only with its entries, when %s fails', async (fault) => {
  const disk = lastingDisk()
  const put = (key, value) =>
    fault === 'writing' && key.startsWith('log/') ? Promise.resolve(false) : disk.put(key, value)
  const first = new Channel({ topic, accept: unpack }, { ...disk, put })
  await first.receive([envelope([1, 2])], 'store')
  first.progress = { marks: { node: 9 }, newest: {}, completeTo: 9 }
  await first.saveProgress()

  const second = new Channel({ topic, accept: unpack }, fault === 'reading' ? { ...disk, list: async () => [] } : disk)
  await second.loaded
  const state = [second.entries.size, second.history.completeTo, second.progress.marks]
  expect(state).toEqual(fault === 'nothing' ? [2, 9, { node: 9 }] : [0, 0, {}])
})

test.each(['disk', 'seal'])('saving recovers once the %s does, and leaves one copy', async (fault) => {
  const disk = lastingDisk()
  let failing = true
  const put = async (key, value) => (await disk.put(key, value)) && !(failing && fault === 'disk')
  const close = async (items) => (failing && fault === 'seal' ? Promise.reject(new Error('No key')) : items)
  const channel = new Channel(
    { topic, accept: unpack, seal: { close, open: async (items) => items } },
    { ...disk, put },
  )
  await channel.receive([envelope([1, 2])], 'store')
  expect(await Promise.all([channel.save(), channel.save(), channel.save()])).toEqual([false, false, false])
  failing = false
  expect(await channel.save()).toBe(true)
  expect((await disk.list('log/')).flatMap(([, chunk]) => chunk.map(({ id }) => id))).toEqual(['1', '2'])
})

test('an entry names its node until a second has it by the deadline, also over a reload', async () => {
  const disk = lastingDisk()
  const spec = { topic, accept: unpack, deadline: { at: 5, retentionMs: 100 } }
  const channel = new Channel(spec, disk)
  await channel.receive([envelope([1, 2, 3], 5)], 'store', 'a')
  await channel.save()
  await channel.receive([envelope([1], 4), envelope([2, 4], 6)], 'store', 'b')
  await channel.save()
  const reloaded = new Channel(spec, disk)
  await reloaded.loaded
  for (const { entries } of [channel, reloaded])
    expect(stateOf(entries).map(({ onlyNode }) => onlyNode)).toEqual([undefined, 'a', 'a', undefined])
})

test('the watch begins again after a gap longer than retention, but not after the deadline', async () => {
  const channel = new Channel({ topic, accept: unpack, deadline: { at: 1500, retentionMs: 100 } }, memoryDisk())
  await channel.loaded
  const starts = [1000, 1090, 1450, 1510, 9000].map((completeTo) => {
    channel.report({ completeTo })
    return channel.history.watchedFrom
  })
  expect(starts).toEqual([1000, 1000, 1450, 1450, 1450])
})

test('a dropped entry leaves the disk, and comes back only if Store had not returned it yet', async () => {
  const disk = lastingDisk()
  const channel = new Channel({ topic, accept: unpack }, disk)
  await channel.receive([envelope([1, 2])], 'store')
  await channel.receive([envelope([3])], 'filter')
  await channel.save()
  channel.drop(['2', '3'])
  await channel.compact()
  expect((await disk.list('log/')).flatMap(([, chunk]) => chunk.map(({ id }) => id))).toEqual(['1'])
  await channel.receive([envelope([1, 2]), envelope([3])], 'store')
  expect([...channel.entries.keys()]).toEqual(['1', '3'])
})

test('entries that are stored again and again do not fill the disk', async () => {
  const disk = lastingDisk()
  const channel = new Channel({ topic, accept: unpack }, disk)
  const ids = Array.from({ length: 200 }, (_, id) => id)
  for (let day = 1; day <= 50; day++) {
    await channel.receive([envelope(ids, day)], 'store')
    await channel.save()
  }
  expect((await disk.list('log/')).flatMap(([, chunk]) => chunk).length).toBeLessThanOrEqual(1800)
  const reloaded = new Channel({ topic, accept: unpack }, disk)
  await reloaded.loaded
  expect(stateOf(reloaded.entries)).toMatchObject(ids.map((value) => ({ value, firstStored: 1, lastStored: 50 })))
})
