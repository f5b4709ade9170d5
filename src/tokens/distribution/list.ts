import { keccak_256 } from '@noble/hashes/sha3'
import { bytesToHex } from '@noble/hashes/utils'
import type { Recipient } from '../recipients.ts'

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
}

export interface Preview extends PayList {
  /** Every row, in the order written. */
  written: Recipient[]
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

export function previewList(recipients: readonly Recipient[]): Preview {
  const written = recipients.map(({ address, amount }) => ({ address: address.toLowerCase(), amount }))
  const paid = written.filter(({ amount }) => amount > 0n)
  const repeats = [...Map.groupBy(paid, ({ address }) => address)]
    .filter(([, rows]) => rows.length > 1)
    .map(([address, rows]) => ({ address, rows: rows.length, amount: sumOf(rows) }))
  const rows = paid.toSorted((a, b) => compare(a.address, b.address) || compare(a.amount, b.amount))
  return { written, rows, hash: hashRows(rows), total: sumOf(rows), repeats }
}
