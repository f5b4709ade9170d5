import { onTestFinished, vi } from 'vitest'
import { memoryDisk } from '../../storage/disk.ts'
import { WakuClient } from '../client.ts'
import { until } from '../testing/client.ts'
import { newTopic, test } from '../testing/network.ts'
import { startLightNode } from './light-node.ts'

/** A client that names no node, and whose DNS lookup is `findNodes`. */
function discovering(net, findNodes) {
  const client = new WakuClient({
    appName: 'hustings',
    network: { ...net.config.waku, peers: [], discovery: true },
    disk: memoryDisk(),
    startNode: (network, events) => startLightNode(network, events, findNodes),
  })
  onTestFinished(() => client.stop())
  return client
}

test('a DNS lookup that hangs does not hold up the named nodes', async ({ net, expect }) => {
  const fetch = vi.fn(() => new Promise(() => {}))
  vi.stubGlobal('fetch', fetch)
  onTestFinished(() => void vi.unstubAllGlobals())
  const client = net.join({ discovery: true })
  await until(() => client.health().level === 'live', 'a live client', 30_000)
  expect(fetch).toHaveBeenCalled()
})

test('a failed lookup is retried, and one stranger’s Store makes no history complete', async ({ net, expect }) => {
  let lookups = 0
  await net.command('service waku2 off')
  const client = discovering(net, async function* () {
    if (++lookups === 1) throw new Error('DNS is down')
    yield* net.config.waku.peers
  })
  const topic = newTopic()
  await net.seed('waku1', topic, ['ballot'])
  const channel = client.open({ topic, accept: async (all) => all.map(({ hash }) => [{ id: hash, value: 1 }]) })
  await until(() => client.clock.verified && Object.keys(channel.progress.marks).length === 1)
  await until(() => channel.history.state !== 'reading')
  expect([channel.entries.size, channel.history]).toMatchObject([1, { state: 'partial', completeTo: 0 }])

  await net.command('service waku2 on')
  await until(() => channel.history.state === 'current' && channel.history.completeTo > 0)
})

test('a discovered node that only pushes is kept and used', async ({ net, expect }) => {
  await net.command('fault waku1 push-only on')
  await net.command('fault waku2 store-only on')
  const client = discovering(net, async function* () {
    yield* net.config.waku.peers
  })
  await client.outbox.send({ id: 'ballot', label: 'Test', topic: newTopic(), payload: Uint8Array.of(1) })
  await until(() => client.outbox.items.get('ballot').state === 'stored')
  expect((await net.traffic('waku1')).connections).toBe(1)
})
