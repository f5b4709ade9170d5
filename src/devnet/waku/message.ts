import { createHash } from 'node:crypto'
import { WakuMessage } from '@waku/proto'

export const clusterId = 42
export const shardTopic = `/waku/2/rs/${clusterId}/0`

/** A message as a node holds it. */
export interface Envelope {
  pubsubTopic: string
  message: WakuMessage & { timestamp: bigint }
  hash: Buffer
}

const none = new Uint8Array()
const emptyProof = {
  proof: none,
  merkleRoot: none,
  epoch: none,
  shareX: none,
  shareY: none,
  nullifier: none,
  rlnIdentifier: none,
}

export function nanoseconds(ms: number): bigint {
  return BigInt(Math.round(ms)) * 1_000_000n
}

/** nwaku writes out every optional field, so a message grows by a few bytes on its way through. */
export function toEnvelope(pubsubTopic: string, sent: WakuMessage, nowMs: number): Envelope {
  const message = {
    payload: sent.payload,
    contentTopic: sent.contentTopic,
    version: sent.version ?? 0,
    timestamp: sent.timestamp || nanoseconds(nowMs),
    meta: sent.meta ?? none,
    rateLimitProof: sent.rateLimitProof ?? emptyProof,
    ephemeral: sent.ephemeral ?? false,
  }
  const time = Buffer.alloc(8)
  time.writeBigInt64BE(message.timestamp)
  // The deterministic message hash of 14/WAKU2-MESSAGE.
  const hash = createHash('sha256')
  for (const part of [pubsubTopic, message.payload, message.contentTopic, message.meta, time]) hash.update(part)
  return { pubsubTopic, message, hash: hash.digest() }
}

export function encodedSize({ message }: Envelope): number {
  return WakuMessage.encode(message).length
}

export function tryDecode<T>(codec: { decode(bytes: Uint8Array): T }, bytes: Uint8Array): T | undefined {
  try {
    return codec.decode(bytes)
  } catch {
    return undefined
  }
}
