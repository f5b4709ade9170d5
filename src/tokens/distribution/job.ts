import { keccak_256 } from '@noble/hashes/sha3'
import { bytesToHex } from '@noble/hashes/utils'
import * as v from 'valibot'
import { displayAddress, shortAddress } from '../../chain/address.ts'
import { amountToInput } from '../../chain/amount.ts'
import { maxRecipients } from '../../chain/recipients/error.ts'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import type { Transaction } from '../../chain/transactions/store.ts'
import { makeCall } from '../contracts/calls.ts'
import type { Arrival } from '../rules/arrival.ts'
import type { Recipient } from '../recipients.ts'
import { distributor } from '../rules/dead-ends.ts'
import { hashRows, sumOf, type PayList } from './list.ts'

/** One payment of a list. How far it has come is not stored: the distributor knows. */
export interface Job extends PayList {
  token: TokenRef
  sender: string
  /** How many times this sender had paid this list in full before. */
  round: number
  /** The positions in `rows` that are left out of their batches. The batches keep their ids, so nobody is paid twice. */
  skipped?: number[]
  /** What the trial before paying found. */
  arrival?: Arrival
}

type Rows = Pick<Job, 'rows' | 'skipped' | 'rowNumbers'>

/** Part of what a batch's id means: with another size, a resumed list would pay some rows twice and others never. */
export const batchSize = 100

/** The job's place on the disk, and the key of its transaction. A sender has one job a token. */
export function jobKey({ chainId, address }: TokenRef, sender: string): string {
  return `distribution/${chainId}/${address}/${sender}`
}

function payablePositions({ rows, skipped }: Rows, start: number, end: number): number[] {
  const leftOut = new Set(skipped)
  return rows.slice(start, end).flatMap((_, at) => (leftOut.has(start + at) ? [] : [start + at]))
}

export function batchPositions(job: Rows, index: number): number[] {
  return payablePositions(job, index * batchSize, (index + 1) * batchSize)
}

export function batchRows(job: Rows, index: number): Recipient[] {
  return batchPositions(job, index).map((position) => job.rows[position]!)
}

/** Nothing random goes in, so every tab and every browser gives the same list the same ids. */
export function batchIds({ token, hash, round, rows }: Job): string[] {
  return Array.from({ length: Math.ceil(rows.length / batchSize) }, (_, index) => {
    return `0x${bytesToHex(keccak_256(`Hustings distribution 1 ${token.address} ${hash} ${round} ${index}`))}`
  })
}

/** The batch's transaction, or with `positions`, one that pays only those rows under its id. */
export function batchTransaction(job: Job, index: number, positions = batchPositions(job, index)): Transaction {
  const rows = positions.map((position) => job.rows[position]!)
  const args = [job.token.address, batchIds(job)[index], rows.map((row) => row.address), rows.map((row) => row.amount)]
  return { from: job.sender, ...makeCall(distributor, 'distribute(address,bytes32,address[],uint256[])', args) }
}

/** The rows that are still to be paid. `sent` has a flag for each batch. */
export function unpaidPositions(job: Rows, sent: readonly boolean[]): number[] {
  return payablePositions(job, 0, job.rows.length).filter((position) => !sent[Math.floor(position / batchSize)])
}

export function unpaidRows(job: Rows, sent: readonly boolean[]): Recipient[] {
  return unpaidPositions(job, sent).map((position) => job.rows[position]!)
}

export function skippedRows({ rows, skipped = [] }: Rows): Recipient[] {
  return skipped.map((position) => rows[position]!)
}

/** Leaves more rows out. If the trial had counted them, its figures shrink in proportion. */
export function withRowsLeftOut(job: Job, positions: readonly number[]): Job {
  const next = { ...job, skipped: [...(job.skipped ?? []), ...positions] }
  const sent = sumOf(unpaidRows(next, []))
  const { arrival } = job
  if (!arrival || arrival.sent <= sent) return next
  const share = (amount: bigint): bigint => (amount * sent) / arrival.sent
  return { ...next, arrival: { sent, arrives: share(arrival.arrives), costs: share(arrival.costs) } }
}

/** Names the first few of some rows, as in "row 7 (0x12aB…9f3C)". A job from before row numbers has addresses only. */
export function describeRows({ rows, rowNumbers }: Rows, positions: readonly number[]): string {
  const mostNamed = 10
  const inOrder = positions.toSorted((a, b) => (rowNumbers?.[a] ?? 0) - (rowNumbers?.[b] ?? 0))
  const names = inOrder.slice(0, mostNamed).map((position) => {
    const address = shortAddress(rows[position]!.address)
    return rowNumbers?.[position] ? `row ${rowNumbers[position]} (${address})` : address
  })
  const more = positions.length - names.length
  return names.join(', ') + (more > 0 ? ` and ${more.toLocaleString()} more` : '')
}

/** A list that `parseRecipients` reads back. */
export function listToCsv(rows: readonly Recipient[], decimals: number): string {
  const lines = rows.map(({ address, amount }) => `${displayAddress(address)},${amountToInput(amount, decimals)}`)
  return `${['address,amount', ...lines].join('\r\n')}\r\n`
}

const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0))
const units = v.pipe(v.string(), v.regex(/^\d{1,78}$/))

const storedJob = v.object({
  version: v.literal(1),
  round: count,
  hash: v.string(),
  rows: v.pipe(
    v.array(v.tuple([v.pipe(v.string(), v.regex(/^0x[0-9a-f]{40}$/)), units])),
    v.minLength(1),
    v.maxLength(maxRecipients),
  ),
  rowNumbers: v.optional(v.array(count)),
  skipped: v.optional(v.array(count)),
  arrival: v.optional(v.tuple([units, units, units])),
})

export function encodeJob({ round, hash, rows, rowNumbers, skipped, arrival }: Job): v.InferOutput<typeof storedJob> {
  return {
    version: 1,
    round,
    hash,
    rows: rows.map(({ address, amount }) => [address, String(amount)]),
    ...(rowNumbers && { rowNumbers }),
    ...(skipped && { skipped }),
    ...(arrival && { arrival: [String(arrival.sent), String(arrival.arrives), String(arrival.costs)] }),
  }
}

/** Gives nothing for a record that is damaged, or from another version. */
export function decodeJob(stored: unknown, token: TokenRef, sender: string): Job | undefined {
  const parsed = v.safeParse(storedJob, stored, { abortEarly: true })
  if (!parsed.success) return undefined
  const { round, hash, rowNumbers, skipped, arrival: figures } = parsed.output
  const rows = parsed.output.rows.map(([address, amount]) => ({ address, amount: BigInt(amount) }))
  if (hashRows(rows) !== hash || skipped?.some((position) => position >= rows.length)) return undefined
  const arrival = figures && { sent: BigInt(figures[0]), arrives: BigInt(figures[1]), costs: BigInt(figures[2]) }
  return { token, sender, round, hash, rows, rowNumbers, skipped, arrival }
}
