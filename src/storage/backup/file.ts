import * as v from 'valibot'
import { fromPlain, toPlain } from '../tagged-json.ts'

/** docs/protocol-chat.md describes the file. */

const contentsSchema = v.object({
  made: v.pipe(v.number(), v.minValue(0), v.maxValue(8.64e15)),
  theme: v.optional(v.picklist(['light', 'dark'])),
  /** `sealed`: the value is in the clear here, and lies on disk encrypted. */
  records: v.pipe(
    v.array(v.object({ key: v.pipe(v.string(), v.maxLength(1000)), value: v.unknown(), sealed: v.boolean() })),
    v.maxLength(200_000),
  ),
})
export type Backup = v.InferOutput<typeof contentsSchema>

export const maxBackupBytes = 128_000_000
export const shortestPassphrase = 10

const magic = new TextEncoder().encode('HUSTINGS')
const version = 1
/** A file may ask for more rounds than we use, but not for so many that opening it hangs. */
const rounds = { used: 600_000, most: 5_000_000 }
const at = { version: 8, rounds: 9, salt: 13, iv: 29, body: 41 }
const [tagBytes, checksumBytes] = [16, 32]

type Bytes = Uint8Array<ArrayBuffer>

const problems = {
  'too-large': `A backup can be at most ${maxBackupBytes / 1e6} MB, and this one is larger.`,
  'not-a-backup': 'This file is not a Hustings backup.',
  damaged: 'This backup file is damaged. Try another copy of it.',
  newer: 'This backup was made by a newer version of Hustings. Restore it there.',
  passphrase: 'The passphrase is wrong. The file itself is intact.',
  'no-room': 'This browser has no room for the backup, or does not let Hustings store data.',
}

export class BackupError extends Error {
  readonly problem: keyof typeof problems

  constructor(problem: keyof typeof problems, cause?: unknown) {
    super(`${problems[problem]} Nothing has been changed.`, { cause })
    this.problem = problem
  }
}

const same = (a: Uint8Array, b: Uint8Array): boolean => a.length === b.length && a.every((byte, i) => byte === b[i])
const checksum = async (bytes: Bytes): Promise<Bytes> => new Uint8Array(await crypto.subtle.digest('SHA-256', bytes))
const roundsOf = (file: Bytes): number => new DataView(file.buffer, file.byteOffset).getUint32(at.rounds)

async function cipherFor(header: Bytes, passphrase: string): Promise<[AesGcmParams, CryptoKey]> {
  // Keyboards differ in how they compose an accent.
  const typed = new TextEncoder().encode(passphrase.normalize('NFKC'))
  const material = await crypto.subtle.importKey('raw', typed, 'PBKDF2', false, ['deriveKey'])
  const slow = { name: 'PBKDF2', hash: 'SHA-256', salt: header.slice(at.salt, at.iv), iterations: roundsOf(header) }
  const key = await crypto.subtle.deriveKey(slow, material, { name: 'AES-GCM', length: 256 }, false, [
    'encrypt',
    'decrypt',
  ])
  return [{ name: 'AES-GCM', iv: header.slice(at.iv, at.body), additionalData: header }, key]
}

export async function encodeBackup(backup: Backup, passphrase: string): Promise<Bytes> {
  if ([...passphrase].length < shortestPassphrase) {
    throw new Error(`Use at least ${shortestPassphrase} characters. Several unrelated words work well.`)
  }
  const plain = toPlain(backup)
  const size = at.body + plain.length + tagBytes + checksumBytes
  if (size > maxBackupBytes || !v.is(contentsSchema, backup)) throw new BackupError('too-large')
  const file = new Uint8Array(size)
  file.set([...magic, version])
  new DataView(file.buffer).setUint32(at.rounds, rounds.used)
  crypto.getRandomValues(file.subarray(at.salt, at.body))
  const cipher = await cipherFor(file.slice(0, at.body), passphrase)
  file.set(new Uint8Array(await crypto.subtle.encrypt(...cipher, plain)), at.body)
  file.set(await checksum(file.subarray(0, -checksumBytes)), size - checksumBytes)
  return file
}

/** The checksum needs no passphrase, which is what tells a damaged file from a wrong passphrase. */
export async function decodeBackup(blob: Blob, passphrase: string): Promise<Backup> {
  if (blob.size > maxBackupBytes) throw new BackupError('too-large')
  const file = new Uint8Array(await blob.arrayBuffer())
  const likeness = magic.filter((byte, index) => file[index] === byte).length
  if (likeness < magic.length - 2) throw new BackupError('not-a-backup')
  const whole = file.length >= at.body + tagBytes + checksumBytes && likeness === magic.length
  if (!whole || !same(await checksum(file.subarray(0, -checksumBytes)), file.subarray(-checksumBytes))) {
    throw new BackupError('damaged')
  }
  if (file[at.version] !== version) throw new BackupError('newer')
  if (roundsOf(file) < rounds.used || roundsOf(file) > rounds.most) throw new BackupError('damaged')

  const cipher = await cipherFor(file.slice(0, at.body), passphrase)
  const plain = await crypto.subtle.decrypt(...cipher, file.subarray(at.body, -checksumBytes)).catch(() => undefined)
  if (!plain) throw new BackupError('passphrase')
  try {
    return v.parse(contentsSchema, fromPlain(plain), { abortEarly: true })
  } catch (cause) {
    throw new BackupError('damaged', cause)
  }
}
