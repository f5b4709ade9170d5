import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { BrokenRead, readHistory } from './history.ts'
import type { StoreQuery } from '../types.ts'

const now = 1_800_000_000_000
const hour = 3_600_000
const topics = ['/a/1/b/proto']

/** Bursts of messages over three days. A stamp has a fraction, as nanoseconds give it, and may be shared. */
const archives = fc
  .array(
    fc.record({
      age: fc.integer({ min: 0, max: 72 * hour }),
      count: fc.integer({ min: 1, max: 260 }),
      step: fc.constantFrom(0, 0.25, 1, 1000),
    }),
    { maxLength: 6 },
  )
  .map((bursts) =>
    bursts
      .flatMap(({ age, count, step }) => Array.from({ length: count }, (_, index) => now - age + index * step))
      .sort((a, b) => a - b),
  )

/** Store's paging as nwaku does it: inclusive bounds, and a cursor only when there is more. */
function storeOf(stamps: number[], fails: (query: StoreQuery) => boolean = () => false) {
  const queries: StoreQuery[] = []
  const load = { now: 0, most: 0 }
  async function query(asked: StoreQuery) {
    queries.push(asked)
    load.most = Math.max(load.most, ++load.now)
    await Promise.resolve()
    load.now--
    if (fails(asked)) throw new Error('Store answered 300')
    const after = asked.cursor ? Number(Buffer.from(asked.cursor).toString()) : -1
    const rows = [...stamps.entries()].filter(
      ([index, stamp]) => index > after && stamp >= asked.from! && stamp <= (asked.to ?? Infinity),
    )
    const page = rows.slice(0, asked.limit)
    return {
      envelopes: page.map(([index, stamp]) => ({ hash: String(index), timestamp: Math.ceil(stamp) })),
      cursor: rows.length > page.length ? Buffer.from(String(page.at(-1)![0])) : undefined,
    }
  }
  return { query, queries, load }
}

const since = (stamps: number[], from: number) => [...stamps.keys()].filter((index) => stamps[index] >= from)
const sorted = (taken: Set<number>) => [...taken].sort((a, b) => a - b)
const into = (taken: Set<number>) => async (envelopes) => envelopes.forEach(({ hash }) => taken.add(Number(hash)))

test('reads exactly what Store holds since a time, four pages at once and under a day a window', async () => {
  const property = fc.asyncProperty(archives, fc.integer({ min: 0, max: 80 * hour }), async (stamps, age) => {
    const [store, taken] = [storeOf(stamps), new Set<number>()]
    await readHistory(store.query, { topics, from: now - age, now }, into(taken))
    expect(sorted(taken)).toEqual(since(stamps, now - age))
    expect(store.load.most).toBeLessThanOrEqual(4)
    expect(store.queries.filter(({ from, to }) => to !== undefined && to - from! > 24 * hour)).toEqual([])
  })
  await fc.assert(property, { seed: 1, numRuns: 200 })
})

test('whatever fails, it never claims too much, and going on from where it broke off gives everything', async () => {
  let broken = 0
  const faults = fc.array(fc.boolean(), { maxLength: 40, size: 'max' })
  const property = fc.asyncProperty(archives, faults, faults, async (stamps, ofStore, ofReader) => {
    const [failing, refusing] = [[...ofStore], [...ofReader]]
    const [store, taken] = [storeOf(stamps, () => failing.pop() ?? false), new Set<number>()]
    const take = async (envelopes) => (refusing.pop() ? Promise.reject(new Error('Busy')) : into(taken)(envelopes))
    for (let from = 1; ; broken++) {
      const error = await readHistory(store.query, { topics, from, now }, take).catch((error) => error)
      if (!error) break
      expect(error).toBeInstanceOf(BrokenRead)
      from = error.reached
      expect([...stamps.keys()].filter((index) => stamps[index] < from && !taken.has(index))).toEqual([])
    }
    expect(taken.size).toBe(stamps.length)
  })
  await fc.assert(property, { seed: 2, numRuns: 200 })
  expect(broken).toBeGreaterThan(200)
})

test('asks for smaller pages when a full one does not get through', async () => {
  const stamps = Array.from({ length: 300 }, (_, index) => now - 1000 + index)
  const taken = new Set<number>()
  await readHistory(storeOf(stamps, ({ limit }) => limit > 25).query, { topics, from: 1, now }, into(taken))
  expect(taken.size).toBe(300)
})

test.each([[[]], [[{ hash: '0', timestamp: now }]]])('gives up on a Store whose pages never end', async (envelopes) => {
  const query = async () => ({ envelopes, cursor: Uint8Array.of(1) })
  await expect(readHistory(query, { topics, from: 1, now }, into(new Set()))).rejects.toThrow(BrokenRead)
})

test('reading a later part first leaves nothing out, and bounds no query by more than a day', async () => {
  const property = fc.asyncProperty(archives, fc.nat(73 * hour), fc.nat(6), async (stamps, age, burst) => {
    const { query, queries } = storeOf(stamps)
    const taken = new Set<number>()
    const firstFrom = Math.floor(stamps[burst * 100] ?? now - age)
    await readHistory(query, { topics, from: 1, now, firstFrom }, async (envelopes) => {
      for (const { hash } of envelopes) taken.add(Number(hash))
    })
    expect(sorted(taken)).toEqual(since(stamps, 1))
    expect(queries.filter(({ from, to }) => to !== undefined && to - from > 24 * hour)).toEqual([])
  })
  await fc.assert(property, { seed: 9, numRuns: 300 })
})

test('the first messages after the given time are taken before any older one', async () => {
  const stamps = Array.from({ length: 1000 }, (_, index) => now - 50 * hour + index * 100_000)
  const taken = []
  await readHistory(storeOf(stamps).query, { topics, from: 1, now, firstFrom: stamps[900] }, async (envelopes) => {
    taken.push(...envelopes.map(({ hash }) => Number(hash)))
  })
  expect(taken.slice(0, 30)).toEqual(Array.from({ length: 30 }, (_, index) => 900 + index))
})
