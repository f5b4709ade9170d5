import type { IncomingStreamData, Libp2p } from '@libp2p/interface'
import { proto_filter_v2 as filter } from '@waku/proto'
import { createLibp2pAndUpdateOptions } from '@waku/sdk'
import * as prefixed from 'it-length-prefixed'
import { protocols, type LightNode, type LightNodeEvents, type Network } from '../types.ts'
import { discover } from './discovery.ts'
import { toEnvelopes } from './envelopes.ts'
import { batchingMplex } from './muxer.ts'
import { Peer, type PeerHost } from './peer.ts'
import { Subscription } from './subscription.ts'
import { push, query, routeOf } from './wire.ts'

/**
 * The SDK supplies the libp2p stack, the metadata service, discovery and the codecs. Requests are made here
 * and not through its Filter, Light Push and Store classes, which hide what "lose nothing" depends on:
 * status codes, the final cursor, the choice of node, and a time limit.
 */
export async function startLightNode(network: Network, events: LightNodeEvents): Promise<LightNode> {
  const libp2p = (await createLibp2pAndUpdateOptions({
    networkConfig: { clusterId: network.clusterId, numShardsInCluster: network.shards },
    discovery: { dns: network.discovery, peerExchange: network.discovery, peerCache: false },
    libp2p: {
      hideWebSocketInfo: true,
      filterMultiaddrs: false,
      // In a browser the default refuses `ws://` and private addresses, which a chosen node may well have.
      connectionGater: { denyDialMultiaddr: () => false },
      streamMuxers: [batchingMplex],
      connectionMonitor: { enabled: false },
    },
  })) as unknown as Libp2p
  const route = routeOf(network)
  const links = new Map<string, { peer: Peer; subscription: Subscription }>()
  let topics = new Set<string>()

  const host: PeerHost = {
    libp2p,
    clusterId: network.clusterId,
    identified: new WeakMap(),
    changed: () => events.peers([...links.values()].map(({ peer }) => peer.status)),
    greet: async (peer) => links.get(peer.status.address)?.subscription.update(true),
  }

  function add(address: string, chosen: boolean): void {
    if (links.has(address)) return
    const peer = new Peer(host, address, chosen)
    links.set(address, { peer, subscription: new Subscription(peer, route, () => [...topics]) })
    host.changed()
  }

  function remove(address: string): void {
    links.get(address)?.subscription.stop()
    links.get(address)?.peer.stop()
    links.delete(address)
    host.changed()
  }

  function peerAt(address: string): Peer {
    const link = links.get(address)
    if (!link) throw new Error('The node is no longer in use.')
    return link.peer
  }

  async function receive({ stream }: IncomingStreamData): Promise<void> {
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

  await libp2p.handle(protocols.deliver, (data) => void receive(data).catch((error) => data.stream.abort(error)), {
    maxInboundStreams: 100,
  })
  libp2p.addEventListener('peer:identify', ({ detail }) => host.identified.set(detail.connection, detail.protocols))
  libp2p.addEventListener('connection:close', ({ detail }) => {
    for (const { peer } of links.values()) if (peer.owns(detail)) peer.check()
  })
  const discovery = network.discovery
    ? discover(libp2p, { peers: () => [...links.values()].map(({ peer }) => peer.status), add, remove })
    : undefined

  const node: LightNode = {
    async setPeers(addresses) {
      for (const [address, { peer }] of links) if (peer.status.chosen && !addresses.includes(address)) remove(address)
      for (const address of addresses) add(address, true)
    },
    async setTopics(wanted) {
      topics = new Set(wanted)
      await Promise.all([...links.values()].map(({ subscription }) => subscription.update()))
    },
    push: async (address, message) => push(peerAt(address), route, message),
    query: async (address, request) => query(peerAt(address), route, request),
    async check(address, renew) {
      for (const [key, { peer, subscription }] of links) {
        if (address !== undefined && key !== address) continue
        peer.check()
        void subscription.update(renew)
      }
    },
    async stop() {
      discovery?.stop()
      for (const address of links.keys()) remove(address)
      await libp2p.stop()
    },
  }
  await node.setPeers(network.peers)
  return node
}
