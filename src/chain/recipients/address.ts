import { getAddress } from 'ethers/address'
import { ZeroAddress } from 'ethers/constants'
import { prefixProblem, splitChainPrefix } from '../chain-prefix.ts'
import { RecipientsError, quote } from './error.ts'
import type { Entry } from './layout.ts'
import type { ListOptions } from './options.ts'

/** Forty digits with no prefix and no letter are an amount. */
export function isHexAddress(cell: string): boolean {
  return /^0x[\da-f]{40}$/i.test(cell) || /^(?=\d{0,39}[a-f])[\da-f]{40}$/i.test(cell)
}

/** An address, with or without a chain's prefix. */
export function isAddress(cell: string): boolean {
  return isHexAddress(cell) || (/[:@]/.test(cell) && isHexAddress(splitChainPrefix(cell).address))
}

/** A name under .eth. No other cell is taken for a name unless it stands in the column of recipients. */
function isEthName(cell: string): boolean {
  return /^[^\s,;|="':<>()@/]{1,250}\.eth$/i.test(cell)
}

/** ENS also holds names from the DNS, such as alice.xyz. */
function isName(cell: string): boolean {
  return /^[^\s,;|="':<>()@/]{1,250}\.[a-z]{2,24}$/i.test(cell)
}

export function isRecipient(cell: string): boolean {
  return isAddress(cell) || isEthName(cell)
}

/** Whether text may be meant as a recipient, however damaged. Such a row is never passed over as a title or a note. */
export function resemblesAddress(text: string): boolean {
  return /\b[0o][x×х][\da-f]{2}|[\da-f]{20}|\S\.eth\b|\de\+4\d/i.test(text)
}

function problem(cell: string): string {
  if (cell === '') return 'The address is missing.'
  if (/\de\+\d/i.test(cell) && !/^0x/i.test(cell)) {
    return `A spreadsheet turned the address into the number ${quote(cell)}. Format the column as text and paste it again.`
  }
  if (/^0x[\da-f]*$/i.test(cell)) {
    return `The address ${quote(cell)} has ${cell.length - 2} digits after 0x instead of 40. Copy it again.`
  }
  return `${quote(cell)} is not an address. Write 0x and 40 characters from 0–9 and a–f.`
}

export function readAddress(written: string, row: number, { chainId }: ListOptions): string {
  const { prefixes, address: cell } = splitChainPrefix(written)
  const wrongChain = prefixProblem(prefixes, chainId)
  if (wrongChain) throw new RecipientsError(wrongChain, row)
  if (!isHexAddress(cell)) throw new RecipientsError(problem(cell), row)
  let address: string
  try {
    address = getAddress(`0x${cell.slice(-40)}`)
  } catch {
    throw new RecipientsError(
      `The address ${quote(cell)} fails its checksum, so it may have a typo. Copy it again.`,
      row,
    )
  }
  if (address === ZeroAddress) throw new RecipientsError('Tokens cannot be sent to the zero address. Remove it.', row)
  return address
}

/** Gives no address for a name that the options do not resolve. */
export function readAddresses(
  entries: Entry[],
  options: ListOptions,
): { row: number; address?: string; name?: string }[] {
  return entries.map(({ row, address: cell }) => {
    if (!isName(cell)) return { row, address: readAddress(cell, row, options) }
    if (cell.includes('\ufffd')) {
      throw new RecipientsError('The file’s encoding leaves the letters of this name in doubt. Save it as UTF-8.', row)
    }
    const resolved = options.names?.get(cell)
    return { row, name: cell, address: resolved && readAddress(resolved, row, options) }
  })
}
