import { bls12_381 } from '@noble/curves/bls12-381'
import { sha256 } from '@noble/hashes/sha2'
import { concatBytes } from '@noble/hashes/utils'
// The package's public API does not load in a worker.
import { decryptOnG2, encryptOnG2RFC9380 } from 'tlock-js/crypto/ibe.js'
import { fromHex, toHex } from '../bytes.ts'
import type { Beacon } from './beacon.ts'

/** What the beacon signs for a round. */
export function roundMessage(round: number): Uint8Array {
  return sha256(fromHex(`0x${round.toString(16).padStart(16, '0')}`))
}

export function isRoundSignature({ publicKey }: Beacon, round: number, signature: string): boolean {
  try {
    return bls12_381.verifyShortSignature(fromHex(signature), roundMessage(round), fromHex(publicKey))
  } catch {
    return false
  }
}

/** Locks a key of 16 bytes until the round has been signed. A lock has 128 bytes. */
export async function lockKey({ publicKey }: Beacon, round: number, key: string): Promise<string> {
  const { U, V, W } = await encryptOnG2RFC9380(fromHex(publicKey), roundMessage(round), fromHex(key))
  return toHex(concatBytes(U, V, W))
}

/** Gives nothing for a lock that is junk, or was made for another round. The signature must have been checked. */
export async function openLock(signature: string, lock: string): Promise<string | undefined> {
  const bytes = fromHex(lock)
  const parts = { U: bytes.subarray(0, 96), V: bytes.subarray(96, 112), W: bytes.subarray(112) }
  return decryptOnG2(fromHex(signature), parts).then(toHex, () => undefined)
}
