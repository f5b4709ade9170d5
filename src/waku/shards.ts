import { sha256 } from '@noble/hashes/sha2'
import type { Network, PeerStatus } from './types.ts'

const known = new Map<string, bigint>()

/** The rule of WAKU2-RELAY-SHARDING. The SDK has it too, in a package too large for the first screen. */
export function shardOf({ shard, shards }: Network, topic: string): number {
  if (shard !== undefined) return shard
  // A content topic's first two segments decide its shard.
  const prefix = topic.split('/', 3).join('/')
  if (!known.has(prefix)) known.set(prefix, new DataView(sha256(prefix.replaceAll('/', '')).buffer).getBigUint64(24))
  return Number(known.get(prefix)! % BigInt(shards))
}

/** On a shard that it does not serve, a node takes subscriptions and gives an empty history as if it were whole. */
export function serves(network: Network, { shards }: PeerStatus, topic: string): boolean {
  return !shards?.length || shards.includes(shardOf(network, topic))
}
