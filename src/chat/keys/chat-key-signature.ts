import { sha256 } from '@noble/hashes/sha2'
import { utf8ToBytes } from '@noble/hashes/utils'
import { SigningKey } from 'ethers/crypto'

/** What a chat key signs outside a packet: a purpose, and then its fields. */
type Fields = [purpose: string, ...fields: (string | number)[]]

const digestOf = (fields: Fields): Uint8Array => sha256(utf8ToBytes(['hustings chat 1', ...fields].join('/')))

export function signWithChatKey(fields: Fields, secret: string): string {
  return new SigningKey(secret).sign(digestOf(fields)).serialized
}

export function isSignedBy(key: string, fields: Fields, signature: string): boolean {
  try {
    return SigningKey.computePublicKey(SigningKey.recoverPublicKey(digestOf(fields), signature), true) === key
  } catch {
    return false
  }
}
