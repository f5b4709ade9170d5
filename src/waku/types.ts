/** A Waku network, as `config.json` describes it. */
export interface Network {
  clusterId: number
  /** How many shards the cluster has. A topic's first two segments choose one. */
  shards: number
  /** Static sharding: every topic goes to this shard. */
  shard?: number
  /** Multiaddrs of service nodes. */
  peers: string[]
  /** Whether to look for The Waku Network's nodes through DNS over HTTPS. */
  discovery: boolean
  /** How long the Store nodes keep a message. */
  retentionSeconds: number
  /** Set when the shards are protected: the public key, in hex, by which the nodes check every message. */
  shardPublicKey?: string
}

/** A message as a node delivered it. All times in this folder are Unix milliseconds. */
export interface Envelope {
  /** The Waku message hash, computed here: a node's word for it could hide an honest message. */
  hash: string
  topic: string
  /** It may share its buffer with a whole Store page, so copy it to keep it. */
  payload: Uint8Array
  timestamp: number
}

export interface Outgoing {
  topic: string
  payload: Uint8Array
  /** 1 for a payload encrypted as in 26/WAKU2-PAYLOAD. */
  version?: number
  /** Left out, the node stamps the message with its own clock. */
  timestamp?: number
  /** The stamp is a guess at the nodes' time, so a refusal says nothing about what else the node would take. */
  isTimeGuessed?: boolean
}

export interface PushResult {
  hash: string
  /** The node's words, or why it could not be asked. It may have stored the message all the same. */
  refusal?: string
  /** Absent when the answer says nothing about whether the node takes our messages. */
  verdict?: 'accepted' | Refusal
}

export interface StoreQuery {
  /** At most 10, all on one shard. */
  topics?: string[]
  hashes?: string[]
  from?: number
  to?: number
  cursor?: Uint8Array
  limit: number
  backward?: boolean
  /** Asks for the messages' hashes in place of the messages. */
  hashesOnly?: boolean
}

export interface StorePage {
  envelopes: Envelope[]
  /** The answer to a query for hashes only. */
  hashes?: string[]
  /** Absent on the final page, which is the only proof that a history is whole. */
  cursor?: Uint8Array
}

/** What one Store holds since a time, on the topics of all open channels. */
export interface Recent {
  /** The topics on which nothing is left out. */
  topics: string[]
  envelopes: Envelope[]
  /** How long before it was asked for the answer had been fetched. */
  ageMs: number
  /** How many queries it took. */
  queries: number
}

export type PeerProblem =
  'unreachable' | 'possibly-full' | 'crowded' | 'insecure' | 'wrong-cluster' | 'stalled' | 'rate-limited'

/** Why a node turns every message away: it wants an RLN proof, or a signature by the shard key. */
export type Refusal = 'rln' | 'shard-key'

export interface PeerStatus {
  address: string
  /** Named by the configuration or the user, as opposed to discovered. */
  chosen: boolean
  state: 'connecting' | 'connected' | 'down'
  problem?: PeerProblem
  /** What became of the last stamped message that it judged. Absent until it has judged one. */
  publishing?: 'accepted' | Refusal
  protocols: string[]
  latency?: number
  clusterId?: number
  shards?: number[]
  /** Whether the node has confirmed our subscriptions. */
  listening: boolean
  /** Grows with each reconnection and each subscription made anew: there may be a gap to fill. */
  epoch: number
}

/** What the light node offers, the same in a worker and in Node. A peer is named by its address. */
export interface LightNode {
  setPeers(addresses: string[]): Promise<void>
  /** Resolves when the connected nodes have answered. */
  setTopics(topics: string[]): Promise<void>
  /** Signs every message from now on, for protected shards. */
  setShardKey(key: string | undefined): Promise<void>
  push(peer: string, message: Outgoing): Promise<PushResult>
  query(peer: string, query: StoreQuery): Promise<StorePage>
  /** An answer up to `maxAgeMs` old is given again, so that all channels and tabs share one query. */
  recent(peer: string, from: number, maxAgeMs: number): Promise<Recent>
  /** The stamp of the node's oldest message on any topic, or Infinity. It is shared in the same way. */
  oldest(peer: string, maxAgeMs: number): Promise<number>
  /** Dials and checks subscriptions now, and not at the next turn. `renew` subscribes from scratch. */
  check(peer?: string, renew?: boolean): Promise<void>
  /** Does nothing. That it resolves shows that the light node's thread is running. */
  ping(): Promise<void>
  stop(): Promise<void>
}

export interface LightNodeEvents {
  peers(peers: PeerStatus[]): void
  message(envelope: Envelope): void
}

export type StartLightNode = (network: Network, events: LightNodeEvents) => Promise<LightNode>

export const protocols = {
  metadata: '/vac/waku/metadata/1.0.0',
  push: '/vac/waku/lightpush/3.0.0',
  oldPush: '/vac/waku/lightpush/2.0.0-beta1',
  subscribe: '/vac/waku/filter-subscribe/2.0.0-beta1',
  deliver: '/vac/waku/filter-push/2.0.0-beta1',
  store: '/vac/waku/store-query/3.0.0',
} as const

/** nwaku takes 153,600 bytes with the envelope, and silently fails to relay the last few dozen. */
export const maxPayloadBytes = 150_000

/** A Store node archives an envelope only when its stamp is this close to the node's own clock. */
export const storeToleranceMs = 20_000

/** A message that arrives now may be stamped 20 s ago, and our idea of the node's clock may be as far off. */
export const storeOverlapMs = 2 * storeToleranceMs + 5000

/** The Waku Network's cluster, whose nodes want an RLN proof with every message. */
export const publicClusterId = 1

export function connectingPeer(address: string, chosen: boolean): PeerStatus {
  return { address, chosen, state: 'connecting', protocols: [], listening: false, epoch: 0 }
}

export function canStore(peer: PeerStatus): boolean {
  return peer.state === 'connected' && peer.protocols.includes(protocols.store)
}

export function canPush(peer: PeerStatus): boolean {
  return peer.state === 'connected' && peer.protocols.some((id) => id === protocols.push || id === protocols.oldPush)
}

export interface Health {
  level: 'connecting' | 'live' | 'degraded' | 'offline'
  sentence: string
}

export const connecting: Health = { level: 'connecting', sentence: 'Connecting to the Waku network.' }
