import { sha256 } from '@noble/hashes/sha2'
import { utf8ToBytes } from '@noble/hashes/utils'
import { bytesToUint, toHex } from '../../chain/bytes.ts'
import { isSignedBy, signWithChatKey } from './chat-key-signature.ts'
import { isOnCurve, publicKeyOf, type Statement } from './key-statement.ts'

/** An encryption key, signed by the chat key of the device that holds it. */
export interface DailyKey {
  account: string
  /** The chat key. */
  device: string
  key: string
  date: number
  signature: string
}

/** How long a daily key or a sender key is in use: a day, unless Store keeps messages for less than two. */
export const rotationMs = (retention: number): number => Math.min(86_400_000, retention / 2)

export const randomSecret = (): string => toHex(crypto.getRandomValues(new Uint8Array(32)))

export const dailyKeyId = ({ device, key }: DailyKey): string => `daily/${device}/${key}`

export function signDailyKey(app: string, terms: Omit<DailyKey, 'signature'>, chatSecret: string): DailyKey {
  const { account, device, key, date } = terms
  return { ...terms, signature: signWithChatKey(['daily', app, account, device, key, date], chatSecret) }
}

export function isValidDailyKey(app: string, { account, device, key, date, signature }: DailyKey): boolean {
  return isOnCurve(key) && isSignedBy(device, ['daily', app, account, device, key, date], signature)
}

const markRange = 2 ** 22
const longestBackdatingMs = 60_000

function markOf(key: string): number {
  return Number(bytesToUint(sha256(utf8ToBytes(`hustings chat 1/signs only/${key}`))) % BigInt(markRange))
}

/**
 * Whether the wallet has bound a key for signing alone, so that withholding its daily keys cannot make anyone encrypt
 * to it. The first release must still accept the binding, which therefore has no field for this. Its date says it.
 */
export function isSigningOnly({ key, date }: Pick<Statement, 'key' | 'date'>): boolean {
  return date % markRange === markOf(key)
}

/** Draws keys, about 70, until one is signing-only with a date in the last minute. */
export function newChatKey(now: number): { secret: string; key: string; date: number } {
  for (;;) {
    const secret = randomSecret()
    const key = publicKeyOf(secret)
    const backdatingMs = (now - markOf(key)) % markRange
    if (backdatingMs < longestBackdatingMs) return { secret, key, date: now - backdatingMs }
  }
}
