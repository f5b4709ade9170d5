import { readAddresses } from './address.ts'
import { readAmounts } from './amounts.ts'
import { refuseOtherAssets, refuseOtherChains, refuseOtherUnits, withoutOwnSymbol } from './assets.ts'
import { decode } from './decode.ts'
import { RecipientsError, listTooLarge, maxListBytes } from './error.ts'
import { findLayout } from './layout.ts'
import type { ListOptions, Rounding } from './options.ts'
import { splitRows } from './rows.ts'

export interface Recipient {
  /** Checksummed. */
  address: string
  /** In base units. */
  amount: bigint
}

export interface ListedRecipient extends Recipient {
  /** From 1, counting headings and empty rows. */
  row: number
  /** The ENS name that stood for the address. */
  name?: string
}

export interface ParsedList {
  recipients: ListedRecipient[]
  /** Present if an amount was rounded down. */
  rounding?: Rounding
}

/** As `parseRecipients`, with what a preview shows besides. */
export function parseList(file: Uint8Array, decimals: number, options: ListOptions = {}): ParsedList {
  if (file.length > maxListBytes) throw listTooLarge()
  const table = withoutOwnSymbol(splitRows(decode(file)), options)
  const layout = findLayout(table, options.token?.symbol)
  const { entries } = layout
  refuseOtherChains(layout, options)
  refuseOtherAssets(layout, options)
  refuseOtherUnits(layout, options)
  const accounts = readAddresses(entries, options)
  const { amounts, rounding } = readAmounts(layout, table.separator, decimals, options)

  // Names come last, so that nobody waits for an RPC to learn of a mistake in the list.
  const names = accounts.flatMap(({ address, name, row }) => (name && !address ? [{ name, row }] : []))
  if (names[0]) {
    const cause = `“${names[0].name}” is a name. Write the address that it stands for.`
    throw new RecipientsError(cause, names[0].row, { kind: 'names', names })
  }
  const recipients = accounts.map((account, at) => ({ ...account, address: account.address!, amount: amounts[at]! }))
  return { recipients, rounding }
}

/**
 * Reads a list of addresses and amounts by the rules in docs/recipient-lists.md, keeping its order and any repeats.
 * What is ambiguous or damaged throws a `RecipientsError` that names the row and the cause.
 */
export function parseRecipients(file: Uint8Array, decimals: number, options?: ListOptions): Recipient[] {
  return parseList(file, decimals, options).recipients.map(({ address, amount }) => ({ address, amount }))
}
