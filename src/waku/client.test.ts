import { describe, vi } from 'vitest'
import { memoryDisk } from '../storage/disk.ts'
import { maxPayloadBytes } from './types.ts'
import { testConnection } from './connection-test.ts'
import { until } from './testing/client.ts'
import { newTopic, numbered, test } from './testing/network.ts'

// Every test has nodes of its own and mostly waits.
vi.setConfig({ maxConcurrency: 6, testTimeout: 300_000 })

const failures = (findings) => findings.map(({ failure }) => failure && `${failure.step}: ${failure.cause}`)

describe.concurrent('over real libp2p', () => {
  test('a node that stalls is left, the other carries on, and two that stall lose nothing', async ({ net, expect }) => {
    const [alice, bob, topic] = [net.join(), net.join(), newTopic()]
    const channel = bob.follow(topic)
    await Promise.all([alice.live(), bob.live()])

    await net.command('fault waku1 stall on')
    await Promise.all(numbered(4).map((text) => alice.say(topic, text)))
    await channel.holds(...numbered(4))
    await channel.is('partial')
    expect(bob.health().sentence).toContain('does not answer')

    await net.command('fault waku2 stall on')
    const message = await alice.say(topic, 'held')
    await until(() => alice.health().level === 'offline')
    expect(message().state).toBe('queued')
    await net.command('fault clear')
    await until(() => message().state === 'stored')
    await channel.holds('held')
    await channel.is('current')
    expect(channel.texts()).toEqual(['held', ...numbered(4)])
  })

  test('under a rate limit, everything is sent and a long history is read to its end', async ({ net, expect }) => {
    const topic = newTopic()
    await net.seed('waku1', topic, numbered(1500, 'old'))
    await net.both('fault * rate-limit 3')
    const problems = new Set()
    const [alice, bob] = [net.join(), net.join()]
    bob.options.changed = () => bob.peers.forEach(({ problem }) => problems.add(problem))
    const channel = bob.follow(topic)
    const messages = await Promise.all(numbered(15).map((text) => alice.say(topic, text)))
    await until(() => messages.every((message) => message().state === 'stored'))
    await channel.holds(...numbered(15), ...numbered(1500, 'old'))
    await channel.is('current')
    expect(problems).toContain('rate-limited')
  })

  test('lost and silent subscriptions are noticed, covered from Store, and mended', async ({ net, expect }) => {
    const [alice, bob, topic] = [net.join(), net.join(), newTopic()]
    const channel = bob.follow(topic)
    await Promise.all([alice.live(), bob.live(), channel.is('current')])
    let count = 0
    const arrivesLive = async () => {
      const text = `live${count++}`
      await alice.say(topic, text)
      await channel.holds(text)
      return channel.lastHeard.has(text)
    }

    await net.both('fault * drop-subscriptions on')
    await until(arrivesLive)
    await net.both('fault * mute on')
    await until(async () => {
      expect(await arrivesLive()).toBe(false)
      return bob.health().sentence.includes('not arriving live')
    })
    const unpushed = expect.stringMatching(/^receive: .*did not push/)
    expect(failures(await testConnection(bob))).toEqual([unpushed, unpushed])
    await net.command('fault clear')
    await until(arrivesLive)
    await bob.live()
    expect(channel.texts()).toEqual(numbered(count, 'live').sort())
  })

  test('what a node discards or refuses is never called stored, and goes to the other', async ({ net, expect }) => {
    const [alice, topic] = [net.join(), newTopic()]
    await alice.live()
    await net.command('fault waku1 discard on')
    await net.command('fault waku2 refuse on')
    const message = await alice.say(topic, 'ballot')
    const hopeless = await alice.say(topic, 'hopeless', Date.now() + 1000)
    expect(failures(await testConnection(alice))).toEqual([
      expect.stringMatching(/^publish: .*discarded/),
      expect.stringMatching(/^publish: .*refused.*RLN/),
    ])
    await until(() => message().attempts >= 3 && hopeless().state === 'expired')
    expect(message().state).toBe('sent')
    expect(alice.health()).toEqual({ level: 'degraded', sentence: expect.stringContaining('not been stored') })

    await net.command('fault waku2 refuse off')
    await until(() => message().state === 'stored')
    expect((await net.archive('waku2', topic)).map(({ payload }) => Buffer.from(payload).toString())).toContain(
      'ballot',
    )
    await alice.live()
  })

  test('nodes go down and return: the outbox outlives its client, and the gap is filled', async ({ net, expect }) => {
    const [disk, topic] = [memoryDisk(), newTopic()]
    const [alice, bob] = [net.join({}, disk), net.join()]
    const channel = bob.follow(topic, { since: Date.now() - 3_600_000 })
    await Promise.all([alice.live(), bob.live(), channel.is('current')])

    // The node that is left has nobody to relay to, so it answers 505 and stores all the same.
    await net.command('service waku1 off')
    const lone = await alice.say(topic, 'lone')
    await until(() => lone().state === 'stored')
    await channel.holds('lone')
    await channel.is('partial')
    await until(() => alice.peers[0].state === 'down')
    const [down, alone] = await testConnection(alice)
    expect(down.failure).toEqual({
      step: 'connect',
      code: 'unreachable',
      cause: expect.stringContaining('cannot be reached'),
    })
    expect(alone).toMatchObject({ passed: { length: 4 }, note: expect.stringContaining('no other node') })

    await net.command('fault waku2 unreachable on')
    await until(() => [alice, bob].every((client) => client.health().level === 'offline'))
    const { completeTo } = channel.history
    expect((await alice.say(topic, 'waiting'))().state).toBe('queued')
    await alice.stop()
    // Taken by the node just before it went, and stamped as early as Store allows.
    await net.seed('waku1', topic, ['unseen'], Date.now() - completeTo + 19_000)
    await net.command('service waku1 on')
    await net.command('fault clear')
    net.join({}, disk)
    await channel.holds('waiting', 'unseen')
    await channel.is('current')
    expect(channel.texts()).toEqual(['lone', 'unseen', 'waiting'])
  })

  test('after minutes away only the gap is read, and a history that was wiped is flagged', async ({ net, expect }) => {
    const topic = newTopic()
    const kept = memoryDisk()
    const disk = { ...kept, put: (key, value) => kept.put(key, value).then(() => true) }
    const since = Date.now() - 3_600_000
    async function visit() {
      const client = net.join({}, disk)
      await client.live()
      const channel = client.follow(topic, { since })
      await channel.is('current')
      await channel.saveProgress()
      await client.stop()
      return channel
    }
    for (const node of ['waku1', 'waku2']) await net.seed(node, topic, ['first', 'x'.repeat(100)], 1_800_000)
    expect((await visit()).history.dropped).toBeGreaterThan(0)

    const progress = await disk.get(`progress/${topic}`)
    for (const peer in progress.marks) progress.marks[peer] -= 600_000
    await net.seed('waku2', topic, numbered(250), 590_000)
    const second = await visit()
    expect(second.entries.size).toBe(251)
    expect(second.history).toMatchObject({ dropped: 0, forgottenFrom: undefined })

    await net.both('wipe *')
    const third = await visit()
    expect(third.entries.size).toBe(251)
    expect(third.history.forgottenFrom).toBeGreaterThan(since)
  })

  test('Stores that differ, fail between pages, or hold days and megabytes are read whole', async ({ net, expect }) => {
    const [bob, topic, heavy] = [net.join(), newTopic(), newTopic()]
    await net.seed('waku1', topic, numbered(350, 'a'), 47 * 3_600_000)
    await net.seed('waku1', topic, numbered(350, 'b'), 60_000)
    await net.seed('waku2', topic, numbered(350, 'c'))
    await net.command('fault waku2 fail-pages on')
    const channel = bob.follow(topic)
    await channel.is('current')
    expect(channel.entries.size).toBe(1050)

    // With one stamp on more than a page of messages, only a cursor can get past them.
    const [crowded, timestamp] = [newTopic(), Date.now() - 600_000]
    await net.inject(
      'waku2',
      numbered(150).map((text) => ({ contentTopic: crowded, payload: Buffer.from(text), timestamp })),
    )
    const stuck = bob.follow(crowded)
    await stuck.is('partial')
    expect(stuck.history.completeTo).toBe(0)
    await net.command('fault clear')
    await stuck.is('current')
    expect(stuck.entries.size).toBe(150)

    await net.seed('waku1', heavy, [...numbered(105).map((text) => text.padEnd(maxPayloadBytes)), 'last'])
    const buried = bob.follow(heavy)
    await buried.is('current')
    expect([buried.texts(), buried.history.dropped]).toEqual([['last'], 105])
  })

  test('1,100 topics opened one by one stay within every limit of a node', async ({ net, expect }) => {
    const [alice, bob, topics] = [net.join(), net.join(), Array.from({ length: 1100 }, newTopic)]
    await bob.live()
    const problems = new Set()
    bob.options.changed = () => bob.peers.forEach(({ problem }) => problem && problems.add(problem))
    await net.seed('waku1', topics[50], numbered(300))
    const channels = []
    for (const [index, topic] of topics.entries()) {
      channels.push(bob.follow(topic, { background: index >= 30 }))
      if (index < 40) await new Promise((resolve) => setTimeout(resolve))
    }
    await bob.subscribe()
    await until(() => channels.every(({ history }) => history.state === 'current'))
    expect(channels[50].entries.size).toBe(300)

    // The newest thousand are subscribed to. The rest are read from Store.
    await Promise.all([alice.say(topics[0], 'oldest'), alice.say(topics[1099], 'newest')])
    await Promise.all([channels[0].holds('oldest'), until(() => channels[1099].lastHeard.has('newest'))])
    expect(problems).not.toContain('rate-limited')
  })

  test('the largest message is relayed, and a larger one is refused before it is queued', async ({ net, expect }) => {
    const [alice, topic] = [
      net.join({ peers: [net.config.waku.peers[0]] }),
      newTopic().replace('test/', `test/${'x'.repeat(150)}`),
    ]
    await alice.publish(topic, new Uint8Array(maxPayloadBytes).fill(1))
    await until(async () => (await net.archive('waku2', topic)).length > 0)
    await expect(alice.publish(topic, new Uint8Array(maxPayloadBytes + 1))).rejects.toThrow('150001 bytes')
    expect(alice.outbox.items.size).toBe(1)

    // Six clients at an address that may have five keep evicting each other.
    await net.both('fault * colocation on')
    const crowd = Array.from({ length: 5 }, () => net.join())
    const channels = [alice, ...crowd].map((client) => client.follow(topic))
    await Promise.all(crowd.map((client, index) => client.say(topic, `m${index}`)))
    await Promise.all(channels.map((channel) => channel.holds(...numbered(5))))
  })

  test('the wrong cluster and the wrong shard are named, and never pass for an empty history', async ({
    net,
    expect,
  }) => {
    const topic = newTopic()
    for (const [setting, cause] of [
      [{ clusterId: 43 }, /^connect: .*another cluster/],
      [{ shard: 5 }, /^connect: Wrong shard. It serves shard 0, and polls go to shard 5/],
    ] as const) {
      const client = net.join(setting)
      const channel = client.follow(topic)
      await expect
        .poll(async () => failures(await testConnection(client)))
        .toEqual(Array(2).fill(expect.stringMatching(cause)))
      await channel.is('partial')
      expect([client.health().level, channel.history.completeTo]).toEqual(['offline', 0])
      await client.stop()
    }

    const client = net.join({ shards: 8, shard: 0, peers: [] })
    await client.setPeers(net.config.waku.peers)
    await client.live()
    expect(failures(await testConnection(client))).toEqual([undefined, undefined])
  })
})
