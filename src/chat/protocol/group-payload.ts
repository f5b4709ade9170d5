import { sha256 } from '@noble/hashes/sha2'
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils'
import { fromHex, toHex } from '../../chain/bytes.ts'

/** A payload on a group's topic begins with the id of its sender key, so that a reader need not try a hundred. */

const idBytes = 16

export function streamIdOf(senderKey: string): string {
  return toHex(sha256(utf8ToBytes(`hustings chat 1/stream/${senderKey}`)).subarray(0, idBytes))
}

export function joinGroupPayload(stream: string, sealed: Uint8Array): Uint8Array {
  return concatBytes(fromHex(stream), sealed)
}

export function splitGroupPayload(payload: Uint8Array): { stream: string; sealed: Uint8Array } {
  return { stream: toHex(payload.subarray(0, idBytes)), sealed: new Uint8Array(payload.subarray(idBytes)) }
}
