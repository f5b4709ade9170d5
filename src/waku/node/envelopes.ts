import { concatBytes, utf8ToBytes } from '@noble/hashes/utils'
import type { proto_store as store } from '@waku/proto'
import { createSHA256, type IHasher } from 'hash-wasm'
import type { Envelope } from '../types.ts'

/** A message, and the pubsub topic that it travels on. */
export interface Routed {
  pubsubTopic: string
  message: store.WakuMessage
}

export const nanosPerMs = 1_000_000n

let loading: Promise<IHasher> | undefined
const stamp = new DataView(new ArrayBuffer(8))
const stampBytes = new Uint8Array(stamp.buffer)

/** Thousands of messages in a row have the same topic, and encoding it costs more than hashing the message. */
function lastEncoding(): (text: string) => Uint8Array {
  let last = { text: '', bytes: new Uint8Array() as Uint8Array }
  return (text) => (text === last.text ? last : (last = { text, bytes: utf8ToBytes(text) })).bytes
}
const [shardBytes, topicBytes] = [lastEncoding(), lastEncoding()]

/** The deterministic message hash of 14/WAKU2-MESSAGE. */
function hashOf(sha256: IHasher, { pubsubTopic, message: { payload, contentTopic, meta, timestamp } }: Routed): string {
  sha256.init().update(shardBytes(pubsubTopic)).update(payload).update(topicBytes(contentTopic))
  if (meta) sha256.update(meta)
  if (timestamp) {
    stamp.setBigInt64(0, timestamp)
    sha256.update(stampBytes)
  }
  return sha256.digest('hex')
}

export async function toEnvelopes(messages: Routed[]): Promise<Envelope[]> {
  const sha256 = await (loading ??= createSHA256())
  // Posting a view copies the whole buffer behind it, once. So the payloads share one that holds nothing else.
  const payloads = concatBytes(...messages.map(({ message }) => message.payload))
  let end = 0
  return messages.map((routed) => ({
    hash: hashOf(sha256, routed),
    topic: routed.message.contentTopic,
    payload: payloads.subarray(end, (end += routed.message.payload.length)),
    // Rounded up, so that a nanosecond past a deadline is past it.
    timestamp: Number(((routed.message.timestamp ?? 0n) + nanosPerMs - 1n) / nanosPerMs),
  }))
}
