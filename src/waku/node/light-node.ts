import type { Stream } from '@libp2p/interface'
import { proto_filter_v2 as filter } from '@waku/proto'
import * as prefixed from 'it-length-prefixed'
import { serves } from '../shards.ts'
import type { LightNode, LightNodeEvents, Network, PeerStatus } from '../types.ts'
import { Discovery, findPublicNodes, secureAddress, type FindNodes } from './discovery.ts'
import { toEnvelopes } from './envelopes.ts'
import { Peer, type PeerHost } from './peer.ts'
import { SharedQueries } from './shared-queries.ts'
import { Subscription } from './subscription.ts'
import { push, query, routeOf } from './wire.ts'

interface ServiceNode {
  peer: Peer
  subscription: Subscription
  queries: SharedQueries
}

/**
 * The SDK supplies the libp2p stack, the metadata service, discovery and the codecs. Requests are made here
 * and not through its Filter, Light Push and Store classes, which hide what "lose nothing" depends on:
 * status codes, the final cursor, the choice of node, and a time limit.
 */
export async function startLightNode(
  network: Network,
  events: LightNodeEvents,
  findNodes: FindNodes = findPublicNodes,
): Promise<LightNode> {
  const route = routeOf(network)
  const nodes = new Map<string, ServiceNode>()
  const statuses = (): PeerStatus[] => [...nodes.values()].map(({ peer }) => peer.status)
  let topics = new Set<string>()
  let shardKey: string | undefined

  const discovery = network.discovery
    ? new Discovery({ peers: statuses, add: (address) => add(address, false), remove }, findNodes)
    : undefined
  const host: PeerHost = {
    network,
    changed: () => events.peers(statuses()),
    greet: async (peer) => nodes.get(peer.status.address)?.subscription.update(true),
    pushes: readPushes,
    discovered(peer) {
      const address = secureAddress(peer)
      if (address) discovery?.offer(address)
    },
  }

  function add(address: string, chosen: boolean): void {
    const known = nodes.get(address)
    if (known) return known.peer.update({ chosen })
    const peer = new Peer(host, address, chosen)
    const served = (): string[] => [...topics].filter((topic) => serves(network, peer.status, topic))
    const subscription = new Subscription(peer, route, () => [...topics])
    nodes.set(address, { peer, subscription, queries: new SharedQueries(peer, route, served) })
    host.changed()
  }

  function remove(address: string): void {
    nodes.get(address)?.subscription.stop()
    nodes.get(address)?.peer.stop()
    nodes.delete(address)
    host.changed()
  }

  function nodeAt(address: string): ServiceNode {
    const node = nodes.get(address)
    if (!node) throw new Error('The node is no longer in use.')
    return node
  }

  async function readPushes(stream: Stream): Promise<void> {
    for await (const bytes of prefixed.decode(stream.source)) {
      let message: filter.WakuMessage | undefined
      try {
        message = filter.MessagePush.decode(bytes).wakuMessage
      } catch {
        continue
      }
      if (!message || !topics.has(message.contentTopic)) continue
      const [envelope] = await toEnvelopes([{ pubsubTopic: route(message.contentTopic), message }])
      events.message(envelope!)
    }
    await stream.close()
  }

  for (const address of network.peers) add(address, true)
  return {
    async setPeers(addresses) {
      for (const [address, { peer }] of nodes) if (peer.status.chosen && !addresses.includes(address)) remove(address)
      for (const address of addresses) add(address, true)
    },
    async setTopics(wanted) {
      topics = new Set(wanted)
      await Promise.all([...nodes.values()].map(({ subscription }) => subscription.update()))
    },
    async setShardKey(key) {
      if (key === shardKey) return
      shardKey = key
      for (const { peer } of nodes.values()) peer.update({ publishing: undefined })
    },
    async push(address, message) {
      const { peer } = nodeAt(address)
      const { verdict, ...result } = await push(peer, route, message, shardKey)
      // A message whose stamp is missing or guessed may be refused for that alone.
      const isTelling = verdict === 'accepted' || (message.timestamp !== undefined && !message.isTimeGuessed)
      if (verdict && isTelling && verdict !== peer.status.publishing) peer.update({ publishing: verdict })
      return { ...result, verdict }
    },
    query: async (address, request) => query(nodeAt(address).peer, route, request),
    recent: async (address, from, maxAgeMs) => nodeAt(address).queries.recent(from, maxAgeMs),
    oldest: async (address, maxAgeMs) => nodeAt(address).queries.oldest(maxAgeMs),
    async check(address, renew) {
      if (address === undefined && !renew) discovery?.retry()
      for (const [key, { peer, subscription }] of nodes) {
        if (address !== undefined && key !== address) continue
        peer.check()
        void subscription.update(renew)
      }
    },
    async ping() {},
    async stop() {
      discovery?.stop()
      for (const address of nodes.keys()) remove(address)
    },
  }
}
