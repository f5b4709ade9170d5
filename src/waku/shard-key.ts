import { secp256k1 } from '@noble/curves/secp256k1'
import { sha256 } from '@noble/hashes/sha2'
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils'

/** Protected shards (57/STATUS-Simple-Scaling): nodes relay only messages that are signed with the members' key. */

/** Gives the key as 64 lower-case hex digits. With `publicKey`, it must be the key that belongs to it. */
export function parseShardKey(text: string, publicKey?: string): string {
  const key = text.replace(/\s/g, '').toLowerCase().replace(/^0x/, '')
  if (!/^[0-9a-f]{64}$/.test(key) || !secp256k1.utils.isValidPrivateKey(key)) {
    throw new Error('That is not a members’ key, which has 64 hex digits. Ask the site’s host for it.')
  }
  const own = secp256k1.ProjectivePoint.fromPrivateKey(key)
  if (publicKey !== undefined && ![own.toHex(true), own.toHex(false)].includes(publicKey)) {
    throw new Error('That is not the members’ key of this network. Ask the site’s host for the current one.')
  }
  return key
}

/** The `meta` field that nwaku wants. Unlike in the message hash, the stamp is little-endian here. */
export function signForShard(
  key: string,
  pubsubTopic: string,
  { payload, contentTopic, timestamp = 0n }: { payload: Uint8Array; contentTopic: string; timestamp?: bigint },
): Uint8Array {
  const stamp = new Uint8Array(8)
  new DataView(stamp.buffer).setBigUint64(0, timestamp, true)
  const notEphemeral = Uint8Array.of(0)
  const hash = sha256(concatBytes(utf8ToBytes(pubsubTopic), payload, utf8ToBytes(contentTopic), stamp, notEphemeral))
  return secp256k1.sign(hash, key).toCompactRawBytes()
}
