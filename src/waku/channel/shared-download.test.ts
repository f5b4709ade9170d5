import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { readHistory } from './history.ts'
import { SharedDownload } from './shared-download.ts'

const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 10)
const envelopeOf = (id: number) => ({ hash: String(id), timestamp: id, payload: Uint8Array.of(id) })

/** A Store that holds the messages with these ids, and counts those that it has sent. */
function storeOf(ids: number[], fault = undefined) {
  const store = { sent: 0, taken: new Set<number>(), query }
  async function query(asked) {
    await fault?.(asked)
    const { hashes, from = 0, to = Infinity, cursor, limit, hashesOnly } = asked
    const after = cursor ? Number(Buffer.from(cursor).toString()) : -1
    const rows = ids.filter((id) => id > after && id >= from && id <= to && (!hashes || hashes.includes(String(id))))
    const page = rows.slice(0, limit)
    const next = rows.length > limit ? Buffer.from(String(page.at(-1))) : undefined
    if (hashesOnly) return { envelopes: [], hashes: page.map(String), cursor: next }
    store.sent += page.length
    return { envelopes: page.map(envelopeOf), cursor: next }
  }
  return store
}

function readAll(stores) {
  const download = new SharedDownload()
  const range = { topics: ['/a/1/b/proto'], from: 1, now: 5000 }
  return stores.map((store) => {
    const take = async (envelopes) => envelopes.forEach(({ timestamp }) => store.taken.add(timestamp))
    return download.read(store.query, (query) => readHistory(query, range, take))
  })
}
const takenBy = ({ taken }) => [...taken].sort((a, b) => a - b)

test('a second Store sends its first page, and after that only what the first Store lacks', async () => {
  const all = upTo(3000)
  const [first, second] = [storeOf(all.filter((id) => id !== 2000)), storeOf(all)]
  await Promise.all(readAll([first, second]))
  expect([takenBy(first).length, takenBy(second), second.sent]).toEqual([2999, all, 101])
})

test('each Store is known to hold exactly its own messages, however they differ and whenever the first fails', async () => {
  const holdings = fc.array(fc.subarray(upTo(600)), { minLength: 2, maxLength: 3 })
  const property = fc.asyncProperty(holdings, fc.nat(12), async (held, failsAfter) => {
    let queries = 0
    const failing = async () => {
      if (queries++ >= failsAfter) throw new Error('Store answered 300')
    }
    const stores = held.map((ids, index) => storeOf(ids, index === 0 ? failing : undefined))
    const outcomes = await Promise.allSettled(readAll(stores))
    for (const [index, { status }] of outcomes.entries()) {
      if (index > 0 || status === 'fulfilled')
        expect([status, takenBy(stores[index])]).toEqual(['fulfilled', held[index]])
    }
  })
  await fc.assert(property, { seed: 7, numRuns: 60 })
})

test('a first Store that hangs holds nobody up', async () => {
  const hanging = storeOf(upTo(500), async ({ cursor }) => cursor && new Promise(() => {}))
  const sound = storeOf(upTo(500))
  await readAll([hanging, sound])[1]
  expect(takenBy(sound)).toEqual(upTo(500))
})

test('a Store that lists a hash and does not send its message is read in full', async () => {
  const honest = storeOf(upTo(500))
  const query = async (asked) => (asked.hashes ? { envelopes: [] } : honest.query(asked))
  await Promise.all(readAll([storeOf(upTo(300)), { ...honest, query }]))
  expect(takenBy(honest)).toEqual(upTo(500))
})
