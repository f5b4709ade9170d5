import { keccak_256 } from '@noble/hashes/sha3'
import { bytesToHex } from '@noble/hashes/utils'
import * as v from 'valibot'
import { displayAddress } from '../../chain/address.ts'
import { amountToInput } from '../../chain/amount.ts'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import type { Recipient } from '../recipients.ts'
import { maxRecipients } from '../recipients/error.ts'
import { hashRows, type PayList } from './list.ts'

/** One payment of a list. How far it has come is not stored: the distributor knows. */
export interface Job extends PayList {
  token: TokenRef
  sender: string
  /** How many times this sender had paid this list in full before. */
  round: number
}

/** Part of what a batch's id means: with another size, a resumed list would pay some rows twice and others never. */
export const batchSize = 100

/** The job's place on the disk, and the key of its transaction. A sender has one job a token. */
export function jobKey({ chainId, address }: TokenRef, sender: string): string {
  return `distribution/${chainId}/${address}/${sender}`
}

export function batchRows({ rows }: PayList, index: number): Recipient[] {
  return rows.slice(index * batchSize, (index + 1) * batchSize)
}

/** Nothing random goes in, so every tab and every browser gives the same list the same ids. */
export function batchIds({ token, hash, round, rows }: Job): string[] {
  return Array.from({ length: Math.ceil(rows.length / batchSize) }, (_, index) => {
    return `0x${bytesToHex(keccak_256(`Hustings distribution 1 ${token.address} ${hash} ${round} ${index}`))}`
  })
}

/** `sent` has a flag for each batch. */
export function unpaidRows({ rows }: PayList, sent: readonly boolean[]): Recipient[] {
  return rows.filter((_, index) => !sent[Math.floor(index / batchSize)])
}

/** A list that `parseRecipients` reads back. */
export function listToCsv(rows: readonly Recipient[], decimals: number): string {
  const lines = rows.map(({ address, amount }) => `${displayAddress(address)},${amountToInput(amount, decimals)}`)
  return `${['address,amount', ...lines].join('\r\n')}\r\n`
}

const storedJob = v.object({
  version: v.literal(1),
  round: v.pipe(v.number(), v.safeInteger(), v.minValue(0)),
  hash: v.string(),
  rows: v.pipe(
    v.array(v.tuple([v.pipe(v.string(), v.regex(/^0x[0-9a-f]{40}$/)), v.pipe(v.string(), v.regex(/^\d{1,78}$/))])),
    v.minLength(1),
    v.maxLength(maxRecipients),
  ),
})

export function encodeJob({ round, hash, rows }: Job): v.InferOutput<typeof storedJob> {
  return { version: 1, round, hash, rows: rows.map(({ address, amount }) => [address, String(amount)]) }
}

/** Gives nothing for a record that is damaged, or from another version. */
export function decodeJob(stored: unknown, token: TokenRef, sender: string): Job | undefined {
  const parsed = v.safeParse(storedJob, stored, { abortEarly: true })
  if (!parsed.success) return undefined
  const { round, hash } = parsed.output
  const rows = parsed.output.rows.map(([address, amount]) => ({ address, amount: BigInt(amount) }))
  return hashRows(rows) === hash ? { token, sender, round, hash, rows } : undefined
}
