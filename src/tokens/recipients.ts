import { readAddress } from './recipients/address.ts'
import { amountReader } from './recipients/amounts.ts'
import { decode } from './recipients/decode.ts'
import { RecipientsError, listTooLarge, maxListBytes } from './recipients/error.ts'
import { findEntries } from './recipients/layout.ts'
import { splitRows } from './recipients/rows.ts'

export { RecipientsError, maxListBytes }

export interface Recipient {
  /** Checksummed. */
  address: string
  /** In base units. */
  amount: bigint
}

/**
 * Reads a list of addresses and amounts by the rules in docs/recipient-lists.md, keeping its order and any repeats.
 * What is ambiguous or damaged throws a `RecipientsError` that names the row and the cause.
 */
export function parseRecipients(file: Uint8Array, decimals: number): Recipient[] {
  if (file.length > maxListBytes) throw listTooLarge()
  const table = splitRows(decode(file))
  const entries = findEntries(table)
  const readAmount = amountReader(entries, table.separator, decimals)
  return entries.map((entry) => ({ address: readAddress(entry.address, entry.row), amount: readAmount(entry) }))
}
