import { describe, vi } from 'vitest'
import { localShardKey, localShardPublicKey } from '../devnet/waku/protection.ts'
import { testConnection } from './connection-test.ts'
import { knownRefusal } from './health.ts'
import { until } from './testing/client.ts'
import { newTopic, numbered, test } from './testing/network.ts'

// Every test has nodes of its own and mostly waits.
vi.setConfig({ maxConcurrency: 7, testTimeout: 300_000 })

const codes = (findings) => findings.map(({ failure }) => failure?.code)

describe.concurrent('on nodes that behave as nwaku does', () => {
  test('a full node is named as possibly full, and is joined when it has room', async ({ net, expect }) => {
    await net.both('fault * max-connections 1')
    const client = net.join()
    await until(() => client.health().level === 'offline')
    expect(client.health().sentence).toContain('may be full')
    expect(codes(await testConnection(client))).toEqual(['possibly-full', 'possibly-full'])
    await net.command('fault clear')
    await client.live()
  })

  test('pushes arrive again after a connection has died silently', async ({ net, expect }) => {
    const [first, second] = net.config.waku.peers
    const [alice, bob, topic] = [net.join({ peers: [second] }), net.join({ peers: [first] }), newTopic()]
    const channel = bob.follow(topic)
    await Promise.all([alice.live(), bob.live(), channel.is('current')])
    const { epoch } = bob.peers[0]
    await net.command('fault waku1 silent-loss on')
    await alice.say(topic, 'missed')
    await until(() => bob.peers[0].epoch > epoch)
    await channel.holds('missed')
    await alice.say(topic, 'pushed')
    await channel.holds('pushed')
    await until(() => channel.entries.get('pushed').firstStored)
    expect(channel.lastHeard.has('pushed')).toBe(true)
  })

  test('seven clients on a node that keeps five stop evicting each other, and all get through', async ({ net }) => {
    await net.command('fault waku1 colocation on')
    const crowd = Array.from({ length: 7 }, () => net.join({ peers: [net.config.waku.peers[0]] }))
    let last = { connections: 0, at: performance.now() }
    await until(async () => {
      const { connections } = await net.traffic('waku1')
      if (connections > 60) throw new Error('The clients keep evicting each other.')
      if (connections !== last.connections) last = { connections, at: performance.now() }
      return connections >= 7 && performance.now() - last.at > 4000
    })
    await Promise.all(crowd.map((client, index) => client.publish(newTopic(), Uint8Array.of(index))))
  })

  test('quiet channels share one query, which still finds what was never pushed', async ({ net, expect }) => {
    // Intervals are at most a quarter of the retention.
    const client = net.join({ retentionSeconds: 16 })
    await client.live()
    const topics = [...Array.from({ length: 24 }, newTopic), '/hustings/other/topic/proto']
    const channels = topics.map((topic) => client.follow(topic, { background: true }))
    await Promise.all(channels.map((channel) => channel.is('current')))
    const readAgain = () => {
      const now = Date.now()
      return until(() => channels.every(({ history }) => history.completeTo > now))
    }
    await readAgain()
    const before = await net.traffic('waku1')
    await net.seed('waku1', topics[3], ['unpushed'], 0)
    await readAgain()
    await readAgain()
    expect(channels[3].texts()).toEqual(['unpushed'])
    expect((await net.traffic('waku1')).store - before.store).toBeLessThanOrEqual(4)

    // More than a page of news does not fit in the shared query.
    await net.seed('waku1', topics[7], numbered(250), 1000)
    await channels[7].holds(...numbered(250))
  })

  test('a refusal for want of RLN is known before anything is signed, and stops the probing', async ({
    net,
    expect,
  }) => {
    await net.both('fault * refuse on')
    const client = net.join({ peers: [net.config.waku.peers[0]] })
    // One probe has no stamp and one has, because only the second refusal shows that real messages would fail.
    await until(async () => (await net.traffic('waku1')).lightPush >= 2)
    const before = await net.traffic('waku1')
    await until(async () => (await net.traffic('waku1')).store >= before.store + 3)
    expect((await net.traffic('waku1')).lightPush).toBe(before.lightPush)
    expect(knownRefusal(client)).toBe('rln')

    // Nodes that attach proofs refuse only the probe that has no stamp.
    await net.command('fault clear')
    await net.both('fault * rln on')
    await client.publish(newTopic(), Uint8Array.of(1))
    expect(knownRefusal(client)).toBeUndefined()
    await net.both('wipe *')
    const newcomer = net.join()
    await newcomer.live()
    expect(knownRefusal(newcomer)).toBeUndefined()
  })

  test('one node that pushes and one that stores make a whole network', async ({ net, expect }) => {
    await net.command('fault waku1 push-only on')
    await net.command('fault waku2 store-only on')
    const [client, topic, now] = [net.join(), newTopic(), Date.now()]
    const channel = client.follow(topic)
    await channel.is('current')
    expect(await testConnection(client)).toMatchObject([
      { passed: ['connect', 'publish', 'receive'], skipped: ['read'] },
      { passed: ['connect', 'read'], skipped: ['publish', 'receive'] },
    ])
    await client.live()
    await until(() => channel.history.completeTo > now)

    await net.command('fault waku1 partition on')
    expect(codes(await testConnection(client))).toEqual(['not-stored', 'not-stored'])
  })

  test('on protected shards only the members’ key publishes, and anyone reads', async ({ net, expect }) => {
    await net.both('fault * protected on')
    const [client, topic] = [net.join({ shardPublicKey: localShardPublicKey }), newTopic()]
    const channel = net.join().follow(topic)
    expect(knownRefusal(client)).toBe('shard-key')
    await client.setShardKey('11'.repeat(32))
    const message = await client.say(topic, 'ballot')
    await until(() => message().attempts > 0)
    expect([message().state, knownRefusal(client)]).toEqual(['queued', 'shard-key'])
    expect(codes(await testConnection(client))).toEqual(['shard-key', 'shard-key'])

    await client.setShardKey(localShardKey)
    await until(() => message().state === 'stored')
    await channel.holds('ballot')
    expect(codes(await testConnection(client))).toEqual([undefined, undefined])
    expect([knownRefusal(client), client.clock.verified]).toEqual([undefined, true])
  })
})
