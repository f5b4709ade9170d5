import { onTestFinished, vi } from 'vitest'
import { localShardKey, localShardPublicKey } from '../devnet/waku/protection.ts'
import { testConnection } from './connection-test.ts'
import { until } from './testing/client.ts'
import { newTopic, test } from './testing/network.ts'

const trueNow = Date.now
const day = 86_400_000

/** The nodes are other processes, and keep the true time. */
function setClock(error: number) {
  vi.spyOn(Date, 'now').mockImplementation(() => trueNow() + error)
  onTestFinished(() => void vi.restoreAllMocks())
}

test('a device that is wrong, or is set wrong later, goes by the nodes’ time', async ({ net, expect }) => {
  const topic = newTopic()
  setClock(day)
  const client = net.join()
  const channel = client.follow(topic, { since: trueNow() })
  for (const error of [day, -day, 30_000, -30_000, 3_600_000, 0]) {
    setClock(error)
    const message = await client.say(topic, `off by ${error}`, trueNow() + 600_000)
    await until(() => message().state === 'stored' || message().state === 'expired')
    expect(message().state).toBe('stored')
    await until(() => client.clock.verified && Math.abs(client.clock.offset + error) < 5000)
    expect(channel.history.completeTo).toBeLessThan(trueNow() + 5000)
  }
  await until(() => channel.entries.size === 6)
})

test('a clock that no node can confirm proves no history whole and expires nothing', async ({ net, expect }) => {
  const topic = newTopic()
  await net.seed('waku1', topic, ['old'])
  await net.both('fault * refuse on')
  setClock(day)
  const client = net.join()
  const channel = client.follow(topic, { since: trueNow() - 3_600_000 })
  const message = await client.say(topic, 'ballot', trueNow() + 600_000)
  await channel.holds('old')
  await channel.is('current')
  expect(channel.history.completeTo).toBeLessThan(trueNow())
  expect(message().state).toBe('queued')

  await net.command('fault clear')
  await until(() => message().state === 'stored')
  await channel.holds('ballot')
})

test('a stranger’s stamp that matches a wrong clock does not keep it wrong', async ({ net, expect }) => {
  const topic = newTopic()
  setClock(60_000)
  for (const node of ['waku1', 'waku2']) await net.seed(node, topic, ['ahead'], -2000)
  const client = net.join()
  await client.live()
  expect((await testConnection(client)).map(({ failure }) => failure)).toEqual([undefined, undefined])
  expect(client.clock.offset).toBeLessThan(-55_000)
})

test('on protected shards a wrong clock is found by trying stamps, and no history is overstated', async ({
  net,
  expect,
}) => {
  await net.both('fault * protected on')
  setClock(100_000)
  const client = net.join({ shardPublicKey: localShardPublicKey, peers: [net.config.waku.peers[0]] })
  await client.setShardKey(localShardKey)
  const channel = client.follow(newTopic())
  await until(() => client.clock.verified && channel.history.completeTo > 1)
  expect(Math.abs(client.clock.offset + 100_000)).toBeLessThanOrEqual(20_000)
  expect(channel.history.completeTo).toBeLessThan(trueNow())
  await client.publish(newTopic(), Uint8Array.of(1))
})
