import { multiaddr } from '@multiformats/multiaddr'
import { proto_metadata } from '@waku/proto'
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest'
import { startDevnet } from '../index.ts'
import { connectClient } from '../testing/client.ts'
import { message, topic } from '../testing/wire.ts'
import { readFrame, writeFrame } from './frames.ts'
import { protocols } from './node.ts'

let devnet
const clients = []

beforeAll(async () => void (devnet = await startDevnet({ only: ['waku1', 'waku2'] })))
afterAll(() => devnet.stop())
afterEach(async () => {
  await devnet.command('fault clear')
  await Promise.all(clients.splice(0).map(({ libp2p }) => libp2p.stop()))
  await devnet.command('wipe waku1')
  await devnet.command('wipe waku2')
})

async function connect(number = 1, options = undefined) {
  const client = await connectClient(devnet.config.waku.peers[number - 1], options)
  clients.push(client)
  return client
}
const texts = (messages) => messages.map(({ payload }) => Buffer.from(payload).toString())
const archived = async (node) => texts(await devnet.archive(node, topic))
const closed = (client) => expect.poll(() => client.connection.status).toBe('closed')

test('a node identifies itself, answers pings and exchanges metadata', async () => {
  const { libp2p, connection, heard, exchange } = await connect()
  const identity = await libp2p.services.identify.identify(connection)
  expect(identity.protocols).toEqual(expect.arrayContaining(Object.values(protocols)))
  expect(await libp2p.services.ping.ping(connection.remotePeer)).toBeTypeOf('number')
  await expect.poll(() => heard.metadata).toEqual({ clusterId: 42, shards: [0] })
  const answer = await exchange(
    '/vac/waku/metadata/1.0.0',
    proto_metadata.WakuMetadataRequest.encode({ clusterId: 43 }),
  )
  expect(proto_metadata.WakuMetadataResponse.decode(answer)).toEqual(heard.metadata)
  expect(connection.status).toBe('open')
})

test.each([{ clusterId: 43 }, {}, null])('a client whose metadata is %j is disconnected', async (metadata) => {
  await closed(await connect(1, { metadata }))
})

test('messages reach a subscriber of the other node in order, on one stream, and both archives', async () => {
  const [sender, reader] = [await connect(1), await connect(2)]
  await reader.filter('SUBSCRIBE', [topic])
  const sent = []
  for (let count = 0; count < 30; count++) {
    sent.push(message())
    expect((await sender.push(sent.at(-1))).statusCode).toBe(200)
  }
  await expect.poll(() => texts(reader.heard.messages)).toEqual(texts(sent))
  expect(reader.heard.pushStreams).toBe(1)
  for (const node of ['waku1', 'waku2']) expect((await archived(node)).sort()).toEqual(texts(sent).sort())
})

test('a 429, or an 11th open request, stalls the connection until it is dropped', async () => {
  const [crowding, hasty] = [await connect(1), await connect(2)]
  const streams = []
  for (let count = 0; count < 11; count++) streams.push(await crowding.open(protocols.store))
  await expect(readFrame(streams.pop())).rejects.toThrow('ended')
  await Promise.all(streams.map((stream) => writeFrame(stream, Uint8Array.of(10, 1, 97))))
  expect(await Promise.all(streams.map(readFrame))).toHaveLength(10)

  await devnet.command('fault waku2 rate-limit 0')
  expect((await hasty.push(message())).statusCode).toBe(429)
  await devnet.command('fault waku2 rate-limit off')

  await Promise.all([
    expect(crowding.push(message())).rejects.toThrow(),
    expect(hasty.libp2p.services.ping.ping(hasty.connection.remotePeer)).rejects.toThrow(),
  ])
  await Promise.all([closed(crowding), closed(hasty)])
  const last = message()
  expect((await (await connect(2)).push(last)).statusCode).toBe(200)
  // While it is being relayed, it could reach the archive after the wipe and show up in the next test.
  await expect.poll(() => archived('waku1')).toEqual(texts([last]))
})

test('a partition gives each node a history of its own', async () => {
  const [one, two] = [await connect(1), await connect(2)]
  const [first, second, third] = [message(), message(), message({}, Date.now() + 5)]
  await devnet.command('fault waku1 partition on')
  expect([(await one.push(first)).statusCode, (await two.push(second)).statusCode]).toEqual([505, 505])
  await devnet.command('fault waku1 partition off')
  expect((await one.push(third)).statusCode).toBe(200)
  await expect.poll(() => archived('waku2')).toEqual(texts([second, third]))
  expect(await archived('waku1')).toEqual(texts([first, third]))
})

test('a node comes back at the same address, with its archive and faults and without subscriptions', async () => {
  const other = await connect(2)
  const sent = message()
  await (await connect(1)).push(sent)
  await devnet.command('fault waku1 refuse on')
  await devnet.command('service waku1 off')
  await expect(connect(1)).rejects.toBeDefined()
  expect((await other.push(message())).statusCode).toBe(505)
  await devnet.command('service waku1 on')

  const client = await connect(1)
  expect(texts((await client.store()).messages.map((entry) => entry.message))).toEqual(texts([sent]))
  expect((await client.push(message())).statusCode).toBe(504)
  expect((await other.push(message())).statusCode).toBe(200)
  await expect.poll(() => archived('waku1')).toHaveLength(2)
})

test('dropped subscriptions leave the connection open', async () => {
  const client = await connect()
  await client.filter('SUBSCRIBE', [topic])
  await devnet.command('fault waku1 drop-subscriptions on')
  expect((await client.filter('SUBSCRIBER_PING')).statusCode).toBe(404)
  expect(await devnet.command('fault list')).toBe('No fault is on.')
})

test.each(['stall on', 'latency 100000'])('under "%s" a request waits while the other node works', async (fault) => {
  const [waiting, working] = [await connect(1), await connect(2)]
  await devnet.command(`fault waku1 ${fault}`)
  let answered = false
  const answer = waiting.store().then(
    () => (answered = true),
    () => undefined,
  )
  for (let count = 0; count < 20; count++) await working.store()
  expect(answered).toBe(false)
  await devnet.command('fault clear')
  if (fault === 'stall on') expect(await answer).toBe(true)
  expect((await waiting.store()).statusCode).toBe(200)
})

test('a stalled node lets a new client in only when the stall ends', async () => {
  const working = await connect(2)
  await devnet.command('fault waku1 stall on')
  const connecting = connect(1)
  for (let count = 0; count < 30; count++) await working.store()
  expect(clients).toHaveLength(1)
  await devnet.command('fault waku1 stall off')
  expect((await (await connecting).store()).statusCode).toBe(200)
})

test('with the colocation limit a sixth client evicts the oldest', async () => {
  for (let count = 0; count < 6; count++) await (await connect()).store()
  expect((await clients[0].store()).statusCode).toBe(200)
  await devnet.command('fault waku1 colocation on')
  await connect()
  await Promise.all([closed(clients[0]), closed(clients[1])])
  for (const client of clients.slice(2)) expect((await client.store()).statusCode).toBe(200)
})

test('injected history is served by that node alone, fails between pages on demand, and expires', async () => {
  const hourAgo = Date.now() - 3_600_000
  const history = Array.from({ length: 30 }, (_, index) => ({
    contentTopic: topic,
    payload: Uint8Array.of(index),
    timestamp: hourAgo + index * 60_000,
    version: 1,
  }))
  await devnet.inject('waku1', history)
  expect(await devnet.archive('waku1')).toEqual(history)
  expect(await devnet.archive('waku2')).toEqual([])

  const client = await connect()
  await devnet.command('fault waku1 fail-pages on')
  const { paginationCursor } = await client.store()
  expect((await client.store({ paginationCursor })).statusCode).toBe(300)
  await devnet.command('fault waku1 fail-pages off')
  expect((await client.store({ paginationCursor })).messages).toHaveLength(10)

  await devnet.command('fault waku1 retention 1800')
  expect(await devnet.archive('waku1')).toEqual([])
})

test('a node with one role offers only that role’s protocols', async () => {
  await devnet.command('fault waku1 push-only on')
  await devnet.command('fault waku2 store-only on')
  const offered = async ({ libp2p, connection }) => {
    const identity = await libp2p.services.identify.identify(connection)
    return Object.keys(protocols).filter((name) => identity.protocols.includes(protocols[name]))
  }
  expect(await offered(await connect(1))).toEqual(['pushV3', 'pushV2', 'filter'])
  expect(await offered(await connect(2))).toEqual(['store'])
})

test('a full node leaves a dial unanswered, and serves the clients that it has', async () => {
  await devnet.command('fault waku1 max-connections 2')
  const [admitted, other] = [await connect(1), await connect(2)]
  const dial = (timeoutMs) =>
    other.libp2p.dial(multiaddr(devnet.config.waku.peers[0]), { signal: AbortSignal.timeout(timeoutMs) })
  await expect(dial(1000)).rejects.toThrow(/abort/i)
  expect((await admitted.store()).statusCode).toBe(200)
  await devnet.command('fault waku1 max-connections 3')
  expect((await dial(100_000)).status).toBe('open')
})

// This test is last, because the node keeps the dead connections.
test('a peer id whose connection died silently gets no pushes, and after two losses no connection', async () => {
  const [client, sender] = [await connect(1), await connect(2)]
  await client.filter('SUBSCRIBE', [topic])
  const redial = () => client.libp2p.dial(multiaddr(devnet.config.waku.peers[0]))
  await devnet.command('fault waku1 silent-loss on')
  client.connection.abort(new Error('Lost'))
  const second = await redial()
  const stranger = await connect(1)
  await stranger.filter('SUBSCRIBE', [topic])
  await sender.push(message())
  await expect.poll(() => stranger.heard.messages).toHaveLength(1)
  await client.libp2p.services.identify.identify(second)
  expect(client.heard.messages).toEqual([])

  await devnet.command('fault waku1 silent-loss on')
  second.abort(new Error('Lost'))
  await expect(redial().then((third) => client.libp2p.services.identify.identify(third))).rejects.toThrow()
})

test('a fault has a hit only for a client that it affects', async () => {
  const kinds = ['mute', 'discard', 'silent-loss']
  const hits = () => Promise.all(kinds.map((kind) => devnet.faultHits('waku2', kind)))
  await devnet.command('service waku2 off')
  await devnet.command('service waku2 on')
  for (const kind of kinds) await devnet.command(`fault waku2 ${kind} on`)
  expect(await hits()).toEqual([0, 0, 0])

  const client = await connect(2)
  await client.filter('SUBSCRIBE', [topic])
  await client.push(message())
  expect(await hits()).toEqual([0, 1, 0])
  await devnet.command('fault waku2 discard off')
  await client.push(message())
  for (let times = 0; times < 2; times++) await devnet.command('fault waku2 silent-loss on')
  expect(await hits()).toEqual([1, 1, 1])
  client.connection.abort(new Error('Lost'))
})
