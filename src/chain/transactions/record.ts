import { keccak_256 } from '@noble/hashes/sha3'
import { bytesToHex } from '@noble/hashes/utils'
import * as v from 'valibot'
import { getItem, keysWithPrefix, setItem } from '../../storage/local-storage.ts'

/** One entry a transaction, so that two tabs never overwrite each other's. */
const keyPrefix = 'hustings.transaction.v1.'
const keepMs = 7 * 24 * 3600_000

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0))

const schema = v.object({
  key: v.string(),
  label: v.string(),
  chainId: count,
  status: v.picklist(['signing', 'pending', 'confirmed', 'reverted', 'cancelled']),
  /** When the wallet was asked, in ms. */
  time: v.number(),
  from: v.string(),
  /** The `fingerprint` of what was asked for. */
  call: v.string(),
  /** What the call pays, in its sender's own terms. */
  subject: v.optional(v.string()),
  /** The key that it had before it was dismissed unsettled. */
  hiddenFrom: v.optional(v.string()),
  /** The account's next nonce when the wallet was asked, until the transaction itself is seen. */
  nonce: count,
  /** Whether the RPC has shown the transaction, so that `nonce` is no longer a guess. */
  nonceSeen: v.optional(v.boolean()),
  /** Whether another call took the guessed nonce: a replacement, or an earlier transaction that the RPC had not seen. */
  maybeReplaced: v.optional(v.boolean()),
  /** A block at which that nonce was still unused. */
  since: count,
  /** After a replacement, the hash of the transaction that was mined. */
  hash: v.optional(v.string()),
  /** Whether the wallet replaced it with the same call at a higher fee. */
  spedUp: v.optional(v.boolean()),
  block: v.optional(count),
  contractAddress: v.optional(v.string()),
  logs: v.array(v.object({ address: v.string(), topics: v.array(v.string()), data: v.string() })),
})

/** A transaction that the page follows. */
export type TrackedTransaction = v.InferOutput<typeof schema>

export function isSettled({ status }: TrackedTransaction): boolean {
  return status !== 'signing' && status !== 'pending'
}

/** The same for a transaction and its sped-up replacement, and short however long the data is. */
export function fingerprint({ to, data, value }: { to?: string; data?: string; value?: bigint }): string {
  return bytesToHex(keccak_256(`${to ?? ''} ${data ?? '0x'} ${value ?? 0n}`.toLowerCase()))
}

export function saveTracked(key: string, record: TrackedTransaction | undefined): void {
  setItem(keyPrefix + key, record && JSON.stringify(record))
}

export function readTracked(key: string): TrackedTransaction | undefined {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), getItem(keyPrefix + key))
  return parsed.success ? parsed.output : undefined
}

/** Drops the entries that are damaged, and those that are settled or hidden and a week old. */
export function loadTracked(): TrackedTransaction[] {
  return keysWithPrefix(keyPrefix).flatMap((entry) => {
    const record = readTracked(entry.slice(keyPrefix.length))
    const mayExpire = record && (isSettled(record) || record.hiddenFrom !== undefined)
    if (record && !(mayExpire && Date.now() - record.time > keepMs)) return [record]
    setItem(entry, undefined)
    return []
  })
}
