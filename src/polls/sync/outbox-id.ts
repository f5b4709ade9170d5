import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils'

/** A hash, because the outbox lies on the disk unencrypted and must tell nothing of a private poll. */
export function outboxId(...parts: (string | number)[]): string {
  return bytesToHex(sha256(utf8ToBytes(parts.join())))
}
