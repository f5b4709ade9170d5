import { afterAll, beforeAll, expect, test } from 'vitest'
import { startDevnet } from '../../devnet/index.ts'
import { startRepublishing, packBySize } from './republish.ts'
import { canPush, maxPayloadBytes } from '../types.ts'
import { startLoop } from '../../async/loop.ts'
import { startClient, until } from '../testing/client.ts'

const topic = '/hustings/test/kept/proto'
const retention = 60_000
let net

beforeAll(async () => {
  net = await startDevnet({ only: ['waku1', 'waku2'], retentionSeconds: retention / 1000 })
})
afterAll(() => net.stop())

test('packs fit a message, and keep every item in order', () => {
  const sizes = Array.from({ length: 3000 }, (_, i) => 100 + ((i * 37) % 900))
  const packs = packBySize(sizes, (size) => size)
  expect(packs.flat()).toEqual(sizes)
  expect(Math.max(...packs.map((pack) => pack.reduce((sum, size) => sum + size + 4)))).toBeLessThan(
    maxPayloadBytes - 1000,
  )
  expect(packs).toHaveLength(12)
})

test('an echo that the nodes push and do not store lets no item expire', async () => {
  const topic = '/hustings/test/echoed/proto'
  const [holder, stranger] = [startClient(net.config), startClient(net.config)]
  const payload = Uint8Array.of(7)
  const born = Date.now() - retention / 2
  for (const node of ['waku1', 'waku2']) await net.inject(node, [{ contentTopic: topic, payload, timestamp: born }])
  const channel = holder.open({ topic, accept: async (envelopes) => envelopes.map(() => [{ id: '7', value: 7 }]) })
  await until(() => channel.history.state === 'current' && stranger.peers.some(canPush))
  const echo = startLoop(async () => {
    const { address } = stranger.peers.find(canPush)
    await stranger.node.push(address, { topic, payload, timestamp: Date.now() - 600_000 })
    return 1000
  })
  await until(() => channel.lastHeard.has('7'))

  const wanted = () => [...channel.entries.values()]
  const loop = startRepublishing(holder, channel, { label: 'Items', wanted, pack: async () => [{ payload }] })
  try {
    await until(() => channel.entries.get('7').lastStored > born + 1000, 'the item to be stored again', retention)
  } finally {
    for (const one of [echo, loop]) one.stop()
    await Promise.all([holder.stop(), stranger.stop()])
  }
})

test('with 20 clients holding the same items, each is published again at most three times a round', async () => {
  const items = Array.from({ length: 30 }, (_, i) => i + 1)
  const clients = Array.from({ length: 20 }, () => startClient(net.config))
  const accept = async (envelopes) =>
    envelopes.map(({ payload }) => [...payload].map((value) => ({ id: `${value}`, value })))
  const channels = clients.map((client) => client.open({ topic, accept }, { background: true }))
  await until(() => channels.every(({ history }) => history.state === 'current'))

  // Nearly half as old as the retention, so that the first round is about to be due.
  const born = Date.now() - retention / 2 + 5000
  const originals = items.map((item) => ({ contentTopic: topic, payload: Uint8Array.of(item), timestamp: born }))
  for (const node of ['waku1', 'waku2']) await net.inject(node, originals)
  clients.forEach((client, index) => client.refresh(channels[index]))
  await until(() => channels.every(({ entries }) => entries.size === items.length))

  const loops = clients.map((client, index) =>
    startRepublishing(client, channels[index], {
      label: 'Items',
      wanted: () => [...channels[index].entries.values()],
      pack: async (entries) => [{ payload: Uint8Array.from(entries.map(({ value }) => value)) }],
    }),
  )
  const packs = async () => (await net.archive('waku1', topic)).filter(({ timestamp }) => timestamp > born)
  await until(async () => (await packs()).length > 0)
  // Every client has had its turn by now, and the next round is not yet due.
  const [{ timestamp: first }] = await packs()
  await until(() => Date.now() > first + retention / 3)
  const published = (await packs())
    .filter(({ timestamp }) => timestamp < first + retention / 3)
    .flatMap(({ payload }) => [...payload])
  loops.forEach((loop) => loop.stop())
  await Promise.all(clients.map((client) => client.stop()))

  const copies = items.map((item) => published.filter((one) => one === item).length)
  expect(Math.min(...copies)).toBeGreaterThanOrEqual(1)
  expect(Math.max(...copies)).toBeLessThanOrEqual(3)
})
