import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { nodeOnPaper } from '../testing/rules.ts'
import { topic } from '../testing/wire.ts'
import { shardTopic, toEnvelope } from './message.ts'

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index)
const hex = (bytes) => Buffer.from(bytes).toString('hex')

const it = nodeOnPaper()
const held = range(0, 249).map((index) => toEnvelope(shardTopic, it.message({}, index - 1000), 0))
it.archive.add(held.toReversed())
const hash = (index) => held[index].hash
const time = (index) => held[index].message.timestamp
const indexOf = (bytes) => held.findIndex((envelope) => envelope.hash.equals(bytes))
const manyTopics = (count) => [topic, ...range(2, count).map((index) => `/t/1/${index}/proto`)]
const backward = { paginationForward: false }
const unknown = new Uint8Array(32).fill(0xab)

test.each([
  ['a page has 20 by default', {}, range(0, 19), 19],
  ['limit 0 is the default', { paginationLimit: 0n }, range(0, 19), 19],
  ['a page has 100 at most', { paginationLimit: 1000n }, range(0, 99), 99],
  ['page 2', { paginationCursor: hash(19) }, range(20, 39), 39],
  ['a full last page has no cursor', { paginationLimit: 50n, paginationCursor: hash(199) }, range(200, 249)],
  ['nothing follows the last message', { paginationCursor: hash(249) }, []],
  ['a backward page is still oldest first', backward, range(230, 249), 230],
  ['the last backward page', { ...backward, paginationCursor: hash(5) }, range(0, 4)],
  ['bounds are inclusive', { timeStart: time(10), timeEnd: time(14) }, range(10, 14)],
  ['bounds are exact to the nanosecond', { timeStart: time(10) + 1n, timeEnd: time(14) - 1n }, range(11, 13)],
  ['a start after the end', { timeStart: time(14), timeEnd: time(10) }, []],
  ['a cursor before the range', { timeStart: time(10), timeEnd: time(12), paginationCursor: hash(3) }, range(10, 12)],
  ['11 topics on page 1', { contentTopics: manyTopics(11) }, range(0, 19), 19],
  ['10 topics on page 2', { contentTopics: manyTopics(10), paginationCursor: hash(19) }, range(20, 39), 39],
  ['no criteria', { pubsubTopic: undefined, contentTopics: [] }, range(0, 19), 19],
  ['another shard', { pubsubTopic: '/waku/2/rs/42/5' }, []],
  ['hashes', { contentTopics: [], messageHashes: [hash(30), unknown, hash(5)] }, [5, 30]],
  ['a hash on another topic', { contentTopics: ['/t/1/none/proto'], messageHashes: [hash(5)] }, []],
  ['hashes are paged', { messageHashes: range(0, 149).map(hash) }, range(0, 19), 19],
])('%s', async (_, request, indexes, cursor = undefined) => {
  const { requestId, statusCode, messages, paginationCursor } = await it.store(request)
  expect([requestId, statusCode]).toEqual(['id', 200])
  expect(messages.map(({ messageHash }) => indexOf(messageHash))).toEqual(indexes)
  expect(messages.map(({ message }) => message.timestamp)).toEqual(indexes.map(time))
  expect(paginationCursor && indexOf(paginationCursor)).toBe(cursor)
})

test('without data an entry is only a hash', async () => {
  const { messages } = await it.store({ includeData: false, paginationLimit: 1n })
  expect(messages.map((entry) => Object.keys(entry))).toEqual([['messageHash']])
})

test.each([
  ['too many content topics', { contentTopics: manyTopics(11), paginationCursor: hash(19) }],
  ['cursor not found', { paginationCursor: unknown }],
  ['cursor not found', { paginationCursor: Uint8Array.of(1, 2, 3, 4) }],
  ['all zeroes cursor hash', { paginationCursor: new Uint8Array(32) }],
])('status 300: %s', async (reason, request) => {
  const statusDesc = expect.stringContaining(reason)
  expect(await it.store(request)).toEqual({ requestId: '', statusCode: 300, statusDesc, messages: [] })
})

test('a message is forgotten when the retention has passed', async () => {
  const node = nodeOnPaper()
  await node.push(node.message())
  node.world.now += 3_600_000
  expect((await node.store()).messages).toHaveLength(1)
  node.world.now += 1
  expect((await node.store()).messages).toHaveLength(0)
})

test('paging gives each matching message once, by time and then hash, in either direction', async () => {
  const messages = fc.array(fc.record({ at: fc.nat(6), on: fc.constantFrom('a', 'b', 'c') }), { size: 'medium' })
  const query = fc.record({
    from: fc.nat(4),
    to: fc.nat(7),
    size: fc.integer({ min: 1, max: 6 }),
    forward: fc.boolean(),
  })
  const complete = fc.asyncProperty(messages, query, async (messages, { from, to, size, forward }) => {
    const node = nodeOnPaper()
    const envelopes = messages.map(({ at, on }) => toEnvelope(shardTopic, node.message({ contentTopic: on }, at), 0))
    node.archive.add(envelopes)
    const [timeStart, timeEnd] = [from, to].map((at) => node.message({}, at).timestamp)
    const request = { contentTopics: ['a', 'b'], timeStart, timeEnd, paginationLimit: BigInt(size) }
    const pages = []
    let paginationCursor
    do {
      const page = await node.store({ ...request, paginationForward: forward, paginationCursor })
      pages.push(page.messages.map(({ messageHash }) => hex(messageHash)))
      paginationCursor = page.paginationCursor
    } while (paginationCursor)
    const expected = messages
      .flatMap(({ at, on }, index) => (on !== 'c' && at >= from && at <= to ? at + hex(envelopes[index].hash) : []))
      .sort()
    expect((forward ? pages : pages.reverse()).flat()).toEqual(expected.map((key) => key.slice(1)))
  })
  await fc.assert(complete, { seed: 1, numRuns: 100 })
})
