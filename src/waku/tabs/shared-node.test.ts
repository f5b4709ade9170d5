import { randomUUID } from 'node:crypto'
import { expect, onTestFinished, test, vi } from 'vitest'
import { connectingPeer } from '../types.ts'
import { startSharedNode } from './shared-node.ts'

/** Tabs of one browser, with Node's own locks and channels, and light nodes that only record what they are told. */
function browser() {
  const network = { clusterId: 42, shards: 1, peers: [randomUUID()], discovery: false }
  const nodes = []
  async function startNode({ peers }, events) {
    const node = {
      events,
      topics: [],
      stopped: false,
      setTopics: async (topics) => void (node.topics = topics),
      setShardKey: async (key) => void (node.key = key),
      query: async (_peer, { limit }) => (limit > 0 ? { envelopes: [] } : new Promise(() => {})),
      push: () => Promise.reject(new Error('The node is no longer in use.')),
      ping: async () => {},
      stop: async () => void (node.stopped = true),
    }
    nodes.push(node)
    await Promise.resolve()
    events.peers(peers.map((address) => ({ ...connectingPeer(address, true), state: 'connected', epoch: 1 })))
    return node
  }
  async function openTab(topics: string[], start = startNode) {
    const tab = { peers: [], heard: [], connected: () => expect.poll(() => tab.peers[0]?.state).toBe('connected') }
    const events = { peers: (peers) => (tab.peers = peers), message: ({ topic }) => tab.heard.push(topic) }
    const node = await startSharedNode(network, events, start)
    onTestFinished(() => node.stop())
    await node.setTopics(topics)
    return Object.assign(tab, { node })
  }
  return { nodes, openTab, running: () => nodes.filter(({ stopped }) => !stopped) }
}

test('tabs share one node, and each gets its own topics, answers and errors', async () => {
  const { nodes, openTab } = browser()
  const tabs = [await openTab(['a']), await openTab(['a', 'b']), await openTab(['c'])]
  for (const tab of tabs) await tab.connected()
  await expect.poll(() => nodes.map(({ topics }) => topics.toSorted())).toEqual([['a', 'b', 'c']])
  for (const topic of ['b', 'a', 'c']) nodes[0].events.message({ topic })
  await expect.poll(() => tabs.map(({ heard }) => heard)).toEqual([['a'], ['b', 'a'], ['c']])
  expect(await tabs[2].node.query('peer', { limit: 1 })).toEqual({ envelopes: [] })
  await expect(tabs[2].node.push('peer', {})).rejects.toThrow('no longer in use')
})

test('when the host closes, another takes over with every topic and the key, and no call is left hanging', async () => {
  const { openTab, running } = browser()
  const [host, ...guests] = [await openTab(['a']), await openTab(['b']), await openTab(['c'])]
  for (const tab of [host, ...guests]) await tab.connected()
  await guests[1].node.setShardKey('key')
  const epochs = guests.map(({ peers }) => peers[0].epoch)
  const hanging = [host, ...guests].map(({ node }) => node.query('peer', { limit: 0 }).catch((error) => error.message))
  await host.node.stop()
  expect(await Promise.all(hanging)).toEqual(Array(3).fill(expect.stringContaining('taken over')))
  await expect.poll(() => running().map(({ topics, key }) => [topics.toSorted(), key])).toEqual([[['b', 'c'], 'key']])
  for (const [index, guest] of guests.entries()) {
    await guest.connected()
    expect(guest.peers[0].epoch).toBeGreaterThan(epochs[index])
  }
})

test('a host that stops answering loses the node, and becomes a guest', async () => {
  const { nodes, openTab, running } = browser()
  const host = await openTab(['a'])
  await host.connected()
  nodes[0].ping = () => new Promise(() => {})
  await openTab(['b'])
  await expect.poll(() => nodes[1]?.topics.toSorted()).toEqual(['a', 'b'])
  expect(running()).toEqual([nodes[1]])
  await host.connected()
})

test('a tab that names other nodes leaves the shared one to the rest', async () => {
  const { openTab, running } = browser()
  const [first, second] = [await openTab(['a']), await openTab(['b'])]
  await second.connected()
  const ownPeer = randomUUID()
  await first.node.setPeers([ownPeer])
  await expect
    .poll(() =>
      running()
        .flatMap(({ topics }) => topics.join())
        .sort(),
    )
    .toEqual(['a', 'b'])
  expect([first, second].map(({ peers }) => peers[0].address === ownPeer)).toEqual([true, false])
})

test('a tab that cannot start the node says so, and then uses another tab’s', async () => {
  vi.spyOn(console, 'error').mockImplementation(() => {})
  onTestFinished(() => void vi.restoreAllMocks())
  const { openTab, running } = browser()
  const broken = await openTab(['a'], () => Promise.reject(new Error('Offline')))
  await expect.poll(() => broken.peers[0].state).toBe('down')
  await openTab(['b'])
  await broken.connected()
  expect(running()).toHaveLength(1)
})

test('a page whose every lock request fails, as in WebKit while it unloads, does not ask again at once', async () => {
  let requests = 0
  const request = async (_name, { mode }) => {
    if (mode === 'shared') return true
    if (++requests < 100) throw new DOMException('The document is not fully active.', 'InvalidStateError')
  }
  vi.stubGlobal('navigator', { locks: { request } })
  onTestFinished(() => void vi.unstubAllGlobals())
  await browser().openTab(['a'])
  await new Promise((resolve) => setImmediate(resolve))
  expect(requests).toBe(1)
})

const refuse = function () {
  throw new DOMException('Access is denied.', 'SecurityError')
}
test.each([
  ['on a path gateway', 'location', { pathname: '/ipfs/bafy/' }],
  ['without locks', 'navigator', {}],
  ['where locks are refused', 'navigator', { locks: { request: async () => refuse() } }],
  ['where channels are refused', 'BroadcastChannel', refuse],
])('%s each tab runs a node of its own', async (_where, global, value) => {
  vi.stubGlobal(global, value)
  onTestFinished(() => void vi.unstubAllGlobals())
  const { nodes, openTab } = browser()
  await openTab(['a'])
  await openTab(['b'])
  expect(nodes.map(({ topics }) => topics)).toEqual([['a'], ['b']])
})
