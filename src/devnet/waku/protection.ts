import { createHash } from 'node:crypto'
import { secp256k1 } from '@noble/curves/secp256k1'
import type { WakuMessage } from '@waku/proto'
import { nanoseconds } from './message.ts'

/** The members' key under the `protected` fault. It is public knowledge, like every key of the local network. */
export const localShardKey = createHash('sha256').update('hustings local network members').digest('hex')
export const localShardPublicKey = Buffer.from(secp256k1.getPublicKey(localShardKey)).toString('hex')

const signatureWindow = nanoseconds(300_000)

/** nwaku's check on a protected shard: `meta` is a compact signature, and the stamp is within five minutes. */
export function isSignedByMember(pubsubTopic: string, message: WakuMessage, nowMs: number): boolean {
  const { payload, contentTopic, timestamp, ephemeral, meta } = message
  if (!timestamp || meta?.length !== 64) return false
  const offset = timestamp - nanoseconds(nowMs)
  if (offset <= -signatureWindow || offset >= signatureWindow) return false
  const stamp = Buffer.alloc(8)
  stamp.writeBigUInt64LE(timestamp)
  const hash = createHash('sha256')
  for (const part of [pubsubTopic, payload, contentTopic, stamp, Uint8Array.of(ephemeral ? 1 : 0)]) hash.update(part)
  return secp256k1.verify(meta, hash.digest(), Buffer.from(localShardPublicKey, 'hex'), { format: 'compact' })
}
