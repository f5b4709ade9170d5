import { keccak_256 } from '@noble/hashes/sha3'
import { bytesToHex } from '@noble/hashes/utils'
import type { ListedRecipient, Recipient } from '../../chain/recipients/parse.ts'

/** An address that is on several rows. Each of them is paid. */
interface Repeat {
  address: string
  rows: number
  amount: bigint
}

/** A list that is ready to pay. Addresses are in lower case. */
export interface PayList {
  /** The rows with something to pay, sorted, so that sorting a spreadsheet does not make a new list of it. */
  rows: Recipient[]
  hash: string
  /** The number that each of `rows` has in the list as it was written. */
  rowNumbers?: number[]
}

type WrittenRow = Recipient & Partial<ListedRecipient>

export interface Preview extends PayList {
  /** Every row, in the order written. */
  written: WrittenRow[]
  total: bigint
  repeats: Repeat[]
}

export function sumOf(rows: readonly Recipient[]): bigint {
  return rows.reduce((sum, { amount }) => sum + amount, 0n)
}

export function hashRows(rows: readonly Recipient[]): string {
  return bytesToHex(keccak_256(rows.map(({ address, amount }) => `${address} ${amount}`).join('\n')))
}

function compare<T extends string | bigint>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0
}

export function previewList(recipients: readonly WrittenRow[]): Preview {
  const written = recipients.map((one) => ({ ...one, address: one.address.toLowerCase() }))
  const paid = written.filter(({ amount }) => amount > 0n)
  const repeats = [...Map.groupBy(paid, ({ address }) => address)]
    .filter(([, rows]) => rows.length > 1)
    .map(([address, rows]) => ({ address, rows: rows.length, amount: sumOf(rows) }))
  const sorted = paid.toSorted((a, b) => compare(a.address, b.address) || compare(a.amount, b.amount))
  const rows = sorted.map(({ address, amount }) => ({ address, amount }))
  const rowNumbers = sorted.flatMap(({ row }) => row ?? [])
  return { written, rows, rowNumbers, hash: hashRows(rows), total: sumOf(rows), repeats }
}
