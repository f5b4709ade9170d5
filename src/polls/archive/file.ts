import { hkdf } from '@noble/hashes/hkdf'
import { sha256 } from '@noble/hashes/sha2'
import { concatBytes, utf8ToBytes } from '@noble/hashes/utils'
import { fromHex, toHex } from '../../chain/bytes.ts'
import { readResultFile, writeResultFile, type ResultFile } from '../export/result-file.ts'
import type { PollRef } from '../protocol/link.ts'
import { ArchiveError } from './report.ts'

/** A poll's file in an archive: its result file, which for a private poll is encrypted. */

const encryptedHeader = utf8ToBytes('hustings-encrypted-result 1\n')
const nonceBytes = 12

/** The id is the salt, so that whoever has the key cannot make another poll that takes this one's name. */
function derive(id: string, key: Uint8Array, purpose: string): Uint8Array<ArrayBuffer> {
  return new Uint8Array(hkdf(sha256, key, fromHex(id), purpose, 32))
}

function cipherKey(id: string, key: Uint8Array): Promise<CryptoKey> {
  const bytes = derive(id, key, 'hustings archive key')
  return crypto.subtle.importKey('raw', bytes, 'AES-GCM', false, ['encrypt', 'decrypt'])
}

/** A private poll's name can be linked to neither its id nor its topic without the key. */
export function archiveName({ id, key }: PollRef): string {
  return key ? `${toHex(derive(id, key, 'hustings archive name'))}.bin` : `${id}.json`
}

export function isEncrypted(bytes: Uint8Array): boolean {
  return encryptedHeader.every((byte, index) => bytes[index] === byte)
}

export async function writeArchiveFile({ id, key }: PollRef, file: ResultFile): Promise<Uint8Array<ArrayBuffer>> {
  const plain = new TextEncoder().encode(writeResultFile(file).join(''))
  if (!key) return plain
  const iv = crypto.getRandomValues(new Uint8Array(nonceBytes))
  const encrypted = await crypto.subtle.encrypt({ name: 'AES-GCM', iv }, await cipherKey(id, key), plain)
  return new Uint8Array(concatBytes(encryptedHeader, iv, new Uint8Array(encrypted)))
}

async function decrypt(id: string, key: Uint8Array, bytes: Uint8Array): Promise<Uint8Array> {
  if (!isEncrypted(bytes)) throw new Error('It is not an encrypted result file.')
  const iv = bytes.slice(encryptedHeader.length, encryptedHeader.length + nonceBytes)
  const encrypted = new Uint8Array(bytes.subarray(encryptedHeader.length + nonceBytes))
  try {
    return new Uint8Array(await crypto.subtle.decrypt({ name: 'AES-GCM', iv }, await cipherKey(id, key), encrypted))
  } catch (cause) {
    throw new Error('The link’s key does not open it: it was changed, cut short or made for another poll.', { cause })
  }
}

/** Decrypts and parses, and checks no signature. Throws an `ArchiveError`. */
export async function readArchiveFile({ id, key }: PollRef, bytes: Uint8Array): Promise<ResultFile> {
  let file: ResultFile
  try {
    file = readResultFile(key ? await decrypt(id, key, bytes) : bytes)
  } catch (cause) {
    throw new ArchiveError('damaged', (cause as Error).message, { cause })
  }
  if (file.id !== id) throw new ArchiveError('foreign', `That poll’s id begins ${file.id.slice(0, 10)}.`)
  return file
}
