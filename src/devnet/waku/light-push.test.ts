import * as fc from 'fast-check'
import { beforeEach, expect, test } from 'vitest'
import { nodeOnPaper } from '../testing/rules.ts'
import { topic } from '../testing/wire.ts'
import { nanoseconds, toEnvelope } from './message.ts'
import { protocols } from './node.ts'

let it
beforeEach(async () => {
  it = nodeOnPaper()
  await it.filter('SUBSCRIBE', [topic])
})
const nothing = { pushed: 0, stored: 0, relayed: 0 }
const everything = { pushed: 1, stored: 1, relayed: 1 }
const noPeers = { statusCode: 505, statusDesc: 'No peers for topic, skipping publish' }

test('a message is pushed to its own sender, stored and relayed, with every optional field filled in', async () => {
  expect(await it.push(it.message())).toEqual({ requestId: 'id', statusCode: 200, relayPeerCount: 1 })
  expect(it.counts()).toEqual(everything)
  const [{ pubsubTopic, wakuMessage }] = it.world.pushed
  expect(pubsubTopic).toBe('/waku/2/rs/42/0')
  expect(wakuMessage).toMatchObject({ version: 0, ephemeral: false, meta: { length: 0 }, rateLimitProof: {} })
})

test('the hash is the one that the SDK computes', async () => {
  const { messageHash } = await import('@waku/sdk').then((sdk) => sdk.waku)
  const sent = it.message({ meta: Uint8Array.of(1, 2) })
  expect([...toEnvelope('/waku/2/rs/42/0', sent, 0).hash]).toEqual([...messageHash('/waku/2/rs/42/0', sent)])
})

test('a duplicate gets 505, but the same payload at a new time is a new message', async () => {
  const first = it.message()
  await it.push(first)
  expect(await it.push(first)).toMatchObject(noPeers)
  expect(it.counts()).toEqual(everything)
  expect((await it.push({ ...first, timestamp: first.timestamp + 1n })).statusCode).toBe(200)
  expect(it.counts().stored).toBe(2)
})

test('a relayed message is pushed and stored, goes no further, and is then a duplicate', async () => {
  const other = nodeOnPaper()
  const sent = other.message()
  await other.push(sent)
  it.node.receiveRelayed(other.world.relayed[0])
  expect(await it.push(sent)).toMatchObject(noPeers)
  expect(it.counts()).toEqual({ ...everything, relayed: 0 })
})

test('a lone node answers 505, and pushes and stores all the same', async () => {
  it.world.hasRelayPeer = false
  expect(await it.push(it.message())).toMatchObject(noPeers)
  expect(it.counts()).toEqual({ ...everything, relayed: 0 })
})

test.each([
  [-3600, 0],
  [-21, 0],
  [-19, 1],
  [19, 1],
  [21, 0],
  [3600, 0],
])('an envelope %i s off is accepted and pushed, and stored %i times', async (seconds, stored) => {
  expect((await it.push(it.message({}, seconds * 1000))).statusCode).toBe(200)
  expect(it.counts()).toEqual({ ...everything, stored })
})

test.each([undefined, 0n])("the timestamp %s becomes the node's clock", async (timestamp) => {
  await it.push(it.message({ timestamp }))
  expect(it.counts()).toEqual(everything)
  expect(it.world.pushed[0].wakuMessage.timestamp).toBe(nanoseconds(it.world.now))
})

const sized = (bytes) => ({ payload: new Uint8Array(bytes), version: 0 })
test.each([
  ['ephemeral', { ephemeral: true }, {}, 200, { ...everything, stored: 0 }],
  ['another shard', {}, { pubsubTopic: '/waku/2/rs/42/5' }, 505, nothing],
  ['another cluster', {}, { pubsubTopic: '/waku/2/rs/43/0' }, 505, nothing],
  ['no pubsub topic', {}, { pubsubTopic: undefined }, 200, everything],
  ['an empty pubsub topic', {}, { pubsubTopic: '' }, 400, nothing],
  ['a malformed topic to shard by', { contentTopic: 'bad' }, { pubsubTopic: undefined }, 420, nothing],
  ['a malformed topic on a named shard', { contentTopic: 'bad' }, {}, 200, { ...everything, pushed: 0 }],
  ['64 bytes of meta', { meta: new Uint8Array(64) }, {}, 200, everything],
  ['65 bytes of meta', { meta: new Uint8Array(65) }, {}, 400, nothing],
  ['no payload', sized(0), {}, 400, nothing],
  ['no message', {}, { message: undefined }, 400, nothing],
  ['the largest payload that is relayed', sized(153_530), {}, 200, everything],
  ['one byte more than is relayed', sized(153_531), {}, 200, { ...everything, relayed: 0 }],
  ['the largest payload that is accepted', sized(153_555), {}, 200, { ...everything, relayed: 0 }],
  ['one byte more than is accepted', sized(153_556), {}, 420, nothing],
])('%s', async (_, fields, request, statusCode, counts) => {
  expect((await it.push(it.message(fields), request)).statusCode).toBe(statusCode)
  expect(it.counts()).toEqual(counts)
})

test('version 2 gives the same outcomes in its own words', async () => {
  const info = async (...request) => (await it.pushV2(...request)).response
  const sent = it.message()
  expect(await info(sent)).toMatchObject({ isSuccess: true, info: 'OK' })
  expect(await info(sent)).toMatchObject({ isSuccess: false, info: 'not_published_to_any_peer' })
  expect((await info(it.message(sized(200_000)))).info).toBe('Message size exceeded maximum of 153600 bytes')
  expect((await info(it.message(), { pubsubTopic: '' })).info).toContain('"pubsub_topic"')
  expect(it.counts()).toEqual(everything)
})

test.each([
  ['discard', 200, nothing],
  ['refuse', 504, nothing],
  ['mute', 200, { ...everything, pushed: 0 }],
])('the fault %s', async (kind, statusCode, counts) => {
  it.node.faults = { [kind]: true }
  expect((await it.push(it.message())).statusCode).toBe(statusCode)
  expect(it.counts()).toEqual(counts)
})

test('the rate limit is for the whole node, apart for Light Push and Store, and ends with the second', async () => {
  it.node.faults = { 'rate-limit': 1 }
  expect((await it.push(it.message())).statusCode).toBe(200)
  expect(await it.as('bob').push(it.message())).toMatchObject({ requestId: 'N/A', statusCode: 429 })
  expect([(await it.store()).statusCode, (await it.store()).statusCode]).toEqual([200, 429])
  expect(it.world.overloads).toBe(2)
  it.world.now += 1000
  expect((await it.push(it.message())).statusCode).toBe(200)
})

test('any bytes get an answer, on every protocol', async () => {
  const protocol = fc.constantFrom(...Object.values(protocols))
  const tagged = fc.array(fc.oneof(fc.constantFrom(0, 1, 2, 8, 10, 16, 18, 80, 90, 162, 170), fc.nat(255)))
  const bytes = fc.oneof(
    fc.uint8Array({ maxLength: 200 }),
    tagged.map((list) => Uint8Array.from(list)),
  )
  const answered = fc.property(protocol, bytes, (protocol, bytes) => {
    it.world.now += 60_000
    it.node.receiveRelayed(bytes)
    return it.node.answer(protocol, 'mallory', bytes).response.length > 0
  })
  await fc.assert(answered, { seed: 1, numRuns: 3000 })
})
