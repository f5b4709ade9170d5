import { beforeEach, expect, test } from 'vitest'
import { nodeOnPaper } from '../testing/rules.ts'

let it
beforeEach(() => void (it = nodeOnPaper()))

const status = async (...request) => (await it.filter(...request)).statusCode
const topics = (count, from = 0) => Array.from({ length: count }, (_, index) => `/t/1/${from + index}/proto`)
const [a, b, c] = topics(3)

async function pushesOf(contentTopic) {
  await it.push(it.message({ contentTopic }))
  return it.world.pushed.splice(0).length
}

test.each(['SUBSCRIBER_PING', 'UNSUBSCRIBE', 'UNSUBSCRIBE_ALL'])('%s without a subscription gets 404', async (type) => {
  const statusDesc = 'NOT_FOUND: peer has no subscriptions'
  expect(await it.filter(type, [a])).toEqual({ requestId: 'id', statusCode: 404, statusDesc })
})

test('subscribing twice delivers once, and unsubscribing ends one topic at a time', async () => {
  expect([await status('SUBSCRIBE', [a, b]), await status('SUBSCRIBE', [a])]).toEqual([200, 200])
  expect([await pushesOf(a), await pushesOf(c)]).toEqual([1, 0])
  expect(await status('UNSUBSCRIBE', [a])).toBe(200)
  expect([await pushesOf(a), await pushesOf(b)]).toEqual([0, 1])
  expect([await status('UNSUBSCRIBE', [b]), await status('SUBSCRIBER_PING')]).toEqual([200, 404])
})

test('unsubscribing from all ends the subscription', async () => {
  await status('SUBSCRIBE', [a, b])
  expect([await status('UNSUBSCRIBE_ALL'), await status('SUBSCRIBER_PING'), await pushesOf(a)]).toEqual([200, 404, 0])
})

test("unsubscribing from a topic that is not one's own succeeds only if another peer has it", async () => {
  await status('SUBSCRIBE', [a])
  await it.as('bob').filter('SUBSCRIBE', [b])
  expect([await status('UNSUBSCRIBE', [c]), await status('UNSUBSCRIBE', [b])]).toEqual([404, 200])
  expect(await pushesOf(b)).toBe(1)
})

test('a subscription on another shard is accepted and gets nothing', async () => {
  expect(await status('SUBSCRIBE', [a], { pubsubTopic: '/waku/2/rs/42/5' })).toBe(200)
  expect(await pushesOf(a)).toBe(0)
})

test.each(['SUBSCRIBE', 'UNSUBSCRIBE'])('%s needs a shard and 1 to 100 topics', async (type) => {
  expect(await status(type, [])).toBe(400)
  expect(await status(type, [a], { pubsubTopic: undefined })).toBe(400)
  expect(await status(type, topics(101))).toBe(400)
})

test('a peer may have 1,000 topics', async () => {
  for (let from = 0; from < 1000; from += 100) expect(await status('SUBSCRIBE', topics(100, from))).toBe(200)
  expect(await status('SUBSCRIBE', topics(1, 1000))).toBe(503)
})

test('a subscription ends 300 s after the last ping, however many messages it got', async () => {
  await status('SUBSCRIBE', [a])
  it.world.now += 200_000
  expect(await status('SUBSCRIBER_PING')).toBe(200)
  it.world.now += 297_000
  expect(await pushesOf(a)).toBe(1)
  it.world.now += 6000
  expect([await pushesOf(a), await status('SUBSCRIBER_PING')]).toEqual([0, 404])
})

test("a peer's 31st request in a minute is an overload, and other peers are not affected", async () => {
  for (let count = 0; count < 30; count++) expect(await status('SUBSCRIBE', [a])).toBe(200)
  expect([await status('SUBSCRIBER_PING'), it.world.overloads]).toEqual([429, 1])
  expect((await it.as('bob').filter('SUBSCRIBER_PING')).statusCode).toBe(404)
  it.world.now += 60_000
  expect(await status('SUBSCRIBER_PING')).toBe(200)
})
