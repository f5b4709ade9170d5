import { ZeroAddress, getAddress } from 'ethers'
import { RecipientsError, quote } from './error.ts'

/** Forty digits with no prefix and no letter are an amount. */
export function isAddress(cell: string): boolean {
  return /^0x[\da-f]{40}$/i.test(cell) || /^(?=\d{0,39}[a-f])[\da-f]{40}$/i.test(cell)
}

/** Whether text may be meant as a recipient, however damaged. Such a row is never passed over as a title or a note. */
export function resemblesAddress(text: string): boolean {
  return /\b[0o][x×х][\da-f]{2}|[\da-f]{20}|\w\.eth\b|\de\+4\d/i.test(text)
}

function problem(cell: string): string {
  if (cell === '') return 'The address is missing.'
  if (/\de\+\d/i.test(cell) && !/^0x/i.test(cell)) {
    return `A spreadsheet turned the address into the number ${quote(cell)}. Format the column as text and paste it again.`
  }
  if (/^0x[\da-f]*$/i.test(cell)) {
    return `The address ${quote(cell)} has ${cell.length - 2} digits after 0x instead of 40. Copy it again.`
  }
  if (/\w\.eth$/i.test(cell)) return `${quote(cell)} is a name. Write the address that it stands for.`
  return `${quote(cell)} is not an address. Write 0x and 40 characters from 0–9 and a–f.`
}

export function readAddress(cell: string, row: number): string {
  if (!isAddress(cell)) throw new RecipientsError(problem(cell), row)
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
