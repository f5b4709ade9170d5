import { setTimeout as sleep } from 'node:timers/promises'
import { noise } from '@chainsafe/libp2p-noise'
import { identify } from '@libp2p/identify'
import type { Connection, IncomingStreamData } from '@libp2p/interface'
import { mplex } from '@libp2p/mplex'
import { webSockets } from '@libp2p/websockets'
import { multiaddr } from '@multiformats/multiaddr'
import { proto_metadata } from '@waku/proto'
import { createLibp2p } from 'libp2p'
import type { WakuFaults } from '../faults.ts'
import { Archive } from './archive.ts'
import { createSender, readFrame, readFrames, writeFrame } from './frames.ts'
import { nodeKey } from './identity.ts'
import { clusterId } from './message.ts'
import { protocols, ServiceNode, type Protocol } from './node.ts'
import { Stalls } from './stalls.ts'

export interface NodeSettings {
  name: string
  port: number
  archiveFile: string
  retentionSeconds: number
  /** The multiaddr of the other node, with its peer id. */
  relayPeer: string
}

export interface Order {
  faults: WakuFaults
  /** False while the other node is off, or either is partitioned. */
  relaying: boolean
  once?: 'drop-subscriptions' | 'silent-loss' | 'forget-seen'
}

/** What clients have asked of a node since it started. `requests` counts every protocol, Store included. */
export interface Traffic {
  connections: number
  requests: number
  store: number
  lightPush: number
  /** How many are connected now, without those that were silently lost. */
  clients: number
  faultHits: Partial<Record<keyof WakuFaults, number>>
}

const metadataProtocol = '/vac/waku/metadata/1.0.0'
const filterPushProtocol = '/vac/waku/filter-push/2.0.0-beta1'
const relayProtocol = '/hustings/devnet/relay/1.0.0'
const streamsPerProtocol = 10
const clientsPerAddress = 5
const connectionsPerPeerId = 2
/** These affect every client that is connected when they begin. */
const connectionFaults = ['drop-subscriptions', 'silent-loss', 'stall', 'unreachable'] as const
const metadata = proto_metadata.WakuMetadataResponse.encode({ clusterId, shards: [0] })

/** Puts a service node on the network. Returns the function that takes the supervisor's orders. */
export async function serve(settings: NodeSettings): Promise<(order: Order) => Promise<Traffic>> {
  const stalls = new Stalls((): boolean => open().length >= (node.faults['max-connections'] ?? Infinity))
  const traffic = { connections: 0, requests: 0, store: 0, lightPush: 0 }
  const libp2p = await createLibp2p({
    start: false,
    privateKey: nodeKey(settings.name),
    addresses: { listen: [`/ip4/127.0.0.1/tcp/${settings.port}/ws`] },
    transports: [webSockets()],
    // Under Node, Noise uses the native ciphers for all but the smallest frames.
    connectionEncrypters: [noise()],
    // By default mplex drops a peer whose half of a close often arrives after ours, and nwaku does not.
    streamMuxers: [mplex({ disconnectThreshold: Number.MAX_SAFE_INTEGER, maxStreamBufferSize: 64 * 2 ** 20 })],
    services: { identify: identify({ runOnConnectionOpen: false }) },
    connectionMonitor: { enabled: false },
    // Every client has the same address here, and the defaults would take them for a flood.
    connectionManager: {
      inboundConnectionThreshold: 10_000,
      maxIncomingPendingConnections: 1000,
      maxConnections: 2000,
      inboundUpgradeTimeout: 60_000,
      inboundStreamProtocolNegotiationTimeout: 60_000,
      outboundStreamProtocolNegotiationTimeout: 60_000,
    },
  })

  const relayPeerId = settings.relayPeer.split('/').at(-1)
  const open = (): Connection[] => libp2p.getConnections().filter(({ status }) => status === 'open')
  const isRelay = (connection: Connection): boolean => connection.remotePeer.toString() === relayPeerId
  const clients = (): Connection[] => open().filter((connection) => !isRelay(connection))
  const liveClients = (): number => clients().filter((connection) => !stalls.isLost(connection)).length
  const connectionsOf = (peer: string): Connection[] =>
    open().filter(({ remotePeer }) => remotePeer.toString() === peer)
  const sendRelay = createSender(relayProtocol)
  const sendPush = createSender(filterPushProtocol)
  let relaying = false

  const archive = new Archive(settings.archiveFile)
  archive.compact()
  const node = new ServiceNode({
    archive,
    retentionSeconds: settings.retentionSeconds,
    now: Date.now,
    hasRelayPeer: () => relaying && open().some(isRelay),
    relay(frame) {
      const connection = open().findLast(isRelay)
      if (connection) sendRelay(connection, frame)
    },
    push(peer, frame) {
      void lag().then(() => {
        // nwaku pushes to a peer's oldest connection, even when that one is dead.
        const [connection] = connectionsOf(peer)
        if (connection && !stalls.isOverloaded(connection)) sendPush(connection, frame)
      })
    },
  })

  async function lag(): Promise<void> {
    if (node.faults.latency && node.suffers('latency')) await sleep(node.faults.latency)
  }

  function handle(protocol: string, handler: (incoming: IncomingStreamData) => Promise<void>): Promise<void> {
    const guarded = (incoming: IncomingStreamData): void => {
      if (!isRelay(incoming.connection)) traffic.requests++
      if (protocol === protocols.store) traffic.store++
      if (protocol === protocols.pushV3 || protocol === protocols.pushV2) traffic.lightPush++
      if (stalls.isOverloaded(incoming.connection)) return
      handler(incoming).catch((error: Error) => incoming.stream.abort(error))
    }
    return libp2p.handle(protocol, guarded, { maxInboundStreams: 1000 })
  }

  function handleRequests(protocol: Protocol): Promise<void> {
    const inFlight = new WeakMap<Connection, number>()
    const count = (connection: Connection, change: number): number => {
      const total = (inFlight.get(connection) ?? 0) + change
      inFlight.set(connection, total)
      return total
    }
    return handle(protocol, async ({ stream, connection }) => {
      if (count(connection, 0) === streamsPerProtocol) {
        stalls.overload(connection)
        return stream.closeWrite()
      }
      count(connection, 1)
      let request
      try {
        request = await readFrame(stream)
        await lag()
      } finally {
        if (count(connection, -1) === 0 && stalls.isOverloaded(connection)) stalls.stopReading(connection)
      }
      const { response, overloaded } = node.answer(protocol, connection.remotePeer.toString(), request)
      if (overloaded) {
        stalls.overload(connection)
        stalls.stopReading(connection)
      }
      await writeFrame(stream, response)
      await stream.close()
    })
  }

  async function checkCluster(connection: Connection): Promise<void> {
    const stream = await connection.newStream(metadataProtocol)
    await writeFrame(stream, metadata)
    const theirs = proto_metadata.WakuMetadataResponse.decode(await readFrame(stream))
    if (theirs.clusterId !== clusterId) throw new Error('Another cluster')
    await stream.close()
  }

  function evictColocated(): void {
    if (!node.faults.colocation) return
    const oldestFirst = clients().sort((a, b) => a.timeline.open - b.timeline.open)
    for (const connection of oldestFirst.slice(0, -clientsPerAddress)) connection.abort(new Error('Colocated'))
  }

  /** Clients learn a node's protocols when they connect, so a change of role ends their connections. */
  async function applyRole(): Promise<void> {
    for (const protocol of Object.values(protocols)) {
      if (node.offers(protocol) === libp2p.getProtocols().includes(protocol)) continue
      await (node.offers(protocol) ? handleRequests(protocol) : libp2p.unhandle(protocol))
      for (const connection of clients()) connection.abort(new Error('The role changed'))
    }
  }

  async function dialRelay(): Promise<void> {
    if (!relaying || open().some(isRelay)) return
    // The other node may be stalled or just stopping. The next attempt comes within a second.
    await libp2p.dial(multiaddr(settings.relayPeer), { signal: AbortSignal.timeout(5000) }).catch(() => undefined)
  }

  await applyRole()
  await handle(metadataProtocol, async ({ stream }) => {
    await readFrame(stream)
    await writeFrame(stream, metadata)
    await stream.close()
  })
  await handle('/ipfs/ping/1.0.0', ({ stream }) => {
    async function* echo(): AsyncGenerator<Uint8Array> {
      for await (const chunk of stream.source) yield await lag().then(() => chunk.subarray())
    }
    return stream.sink(echo())
  })
  await handle(relayProtocol, async ({ stream, connection }) => {
    if (!isRelay(connection)) throw new Error('Not the relay peer')
    for await (const frame of readFrames(stream)) node.receiveRelayed(frame)
  })
  libp2p.addEventListener('connection:open', ({ detail: connection }) => {
    if (isRelay(connection)) return
    traffic.connections++
    if (connectionsOf(connection.remotePeer.toString()).length > connectionsPerPeerId) {
      return connection.abort(new Error('Too many connections for one peer id'))
    }
    evictColocated()
    checkCluster(connection).catch((error: Error) => connection.abort(error))
  })
  await libp2p.start()
  setInterval(() => {
    node.applyRetention()
    void dialRelay()
  }, 1000)

  return async (order) => {
    for (const kind of connectionFaults) {
      if (order.once === kind || (order.faults[kind] && !node.faults[kind])) node.hits.add(kind, liveClients())
    }
    node.faults = order.faults
    relaying = order.relaying && !order.faults.unreachable
    stalls.cut(!!order.faults.unreachable)
    if (order.faults.unreachable) for (const connection of open()) connection.abort(new Error('Unreachable'))
    if (order.once === 'drop-subscriptions') node.subscriptions.clear()
    if (order.once === 'silent-loss') stalls.lose(clients())
    if (order.once === 'forget-seen') node.forgetSeen()
    if (order.faults.stall) stalls.hold(clients())
    else stalls.release()
    node.applyRetention()
    evictColocated()
    await applyRole()
    await dialRelay()
    return { ...traffic, clients: liveClients(), faultHits: node.hits.counts }
  }
}
