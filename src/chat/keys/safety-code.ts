import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex, utf8ToBytes } from '@noble/hashes/utils'
import { bytesToUint, fromHex } from '../../chain/bytes.ts'

export interface Party {
  account: string
  keys: string[]
}

/** Twelve groups of five digits, the same on both sides only if both know the same keys. */
export function safetyCode(a: Party, b: Party): string {
  const lines = [a, b].map(({ account, keys }) => [account, ...keys.toSorted()].join(' ')).sort()
  const hash = sha256(utf8ToBytes(['hustings chat 1/safety', ...lines].join('\n')))
  return String(bytesToUint(hash) % 10n ** 60n)
    .padStart(60, '0')
    .replace(/\d{5}(?=\d)/g, '$& ')
}

/** A short name for a key, by which a person tells their devices apart. */
export function deviceName(key: string): string {
  const digits = bytesToHex(sha256(fromHex(key)).subarray(0, 4)).toUpperCase()
  return `${digits.slice(0, 4)}-${digits.slice(4)}`
}
