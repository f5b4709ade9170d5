import { isRecipient, resemblesAddress } from './address.ts'
import { addressColumn, amountColumn, isNumber, resemblesNumber } from './columns.ts'
import { RecipientsError, maxRecipients, quote, tooManyRows } from './error.ts'
import { addressRank, amountRank, namesOtherNumber, namesTotal } from './headings.ts'
import type { Row, Table } from './rows.ts'

/** A row that is meant to pay someone. Nothing in it has been checked yet. */
export interface Entry {
  row: number
  address: string
  amount: string
  /** The whole row. */
  cells: string[]
}

export interface Layout {
  entries: Entry[]
  header: Row | undefined
  /** The other rows: titles, notes, totals and repeated headings. */
  captions: Row[]
  addressColumn: number
  amountColumn: number | undefined
}

const maxTitleRows = 50

const mentionsAddress = ({ cells }: Row): boolean => cells.some(resemblesAddress)
const hasAddress = ({ cells }: Row): boolean => cells.some(isRecipient)
const isPayment = (row: Row): boolean => hasAddress(row) && row.cells.some(resemblesNumber)

function knownHeadings({ cells }: Row): number {
  return Number(cells.some(addressRank)) + Number(cells.some(amountRank))
}

/** The row above the first payment that reads most like headings, and of equals the nearest. */
function findHeader(rows: Row[]): Row | undefined {
  const first = rows.findIndex(isPayment)
  const above = rows.slice(0, first < 0 ? rows.findIndex(mentionsAddress) : first)
  const candidates = above.slice(-maxTitleRows).filter((row) => row.cells.length > 1 && !mentionsAddress(row))
  const certain = candidates.findLast((row) => knownHeadings(row) === 2 && !isNumber(row.cells.at(-1)!))
  return certain ?? candidates.findLast(({ cells }) => !cells.some(resemblesNumber))
}

/** An unquoted "1,5" or "1,000" in a comma-separated row is two cells, and the first is a valid, wrong amount. */
function refuseSplitAmounts(data: Row[], header: Row | undefined, column: number): void {
  const next = ({ cells }: Row): string => cells[column + 1] ?? ''
  const heading = header?.cells[column + 1] ?? ''
  const holdsText =
    heading === '' || data.some((row) => /^(\p{L}{2}|\p{sc=Han})/u.test(next(row))) || data.some((row) => !next(row))
  for (const row of data) {
    const amount = row.cells[column] ?? ''
    if (!/^[\d. ']+$/.test(amount) || !/^\d+(\.\d+)?( ?\$?[A-Z]{2,10})?$/.test(next(row))) continue
    if (holdsText || /^0\d\d(\.|$)/.test(next(row)) || row.cells.length > (header?.cells.length ?? 0)) {
      const joined = quote(`${amount},${next(row)}`)
      throw new RecipientsError(`${joined} may be one amount or two cells. Put the amount in quotes.`, row.number)
    }
  }
}

/** Two lists in one file may order their columns differently, and all rows are read by the first one's order. */
function refuseMovedAmounts(captions: Row[], entries: Row[], column: number): void {
  for (const { number, cells } of captions) {
    if (number < entries[0]!.number || number > entries.at(-1)!.number) continue
    if (cells.length < 2 || !cells.some(addressRank)) continue
    const heading = cells[column] ?? ''
    if (namesOtherNumber(heading) || cells.some((cell) => amountRank(cell) > amountRank(heading))) {
      const cause = 'These headings do not put the amounts where the rows above have them. Use one order of columns.'
      throw new RecipientsError(cause, number)
    }
  }
}

/** Finds the rows and columns that pay someone. When in doubt a row is kept, to be refused rather than lost. */
export function findLayout({ rows, separator }: Table, symbol: string | undefined): Layout {
  if (!rows.some(mentionsAddress)) {
    const cause = 'The list has no addresses. Write an address (0x…) and an amount on each row.'
    throw new RecipientsError(cause, rows.find(({ cells }) => cells.some(isNumber))?.number)
  }
  let header = findHeader(rows)
  const titled = header !== undefined && knownHeadings(header) === 2
  // Above true headings, an address with no amount beside it belongs to the title.
  const body = rows.filter((row) => {
    if (titled && row.number < header!.number) return mentionsAddress(row) && row.cells.some(isNumber)
    return row !== header
  })
  const data = body.filter(body.some(hasAddress) ? hasAddress : mentionsAddress)
  if (data.length > maxRecipients) throw tooManyRows()
  if (data.length === 0) throw new RecipientsError('There are no recipients below these headings.', header?.number)

  const address = addressColumn(data, header)
  // A typed list has no empty cells to hold a heading in its place.
  if (!separator && header?.cells.length !== data[0]!.cells.length) header = undefined
  const amount = amountColumn(data, header, address, symbol)
  const amountIn = ({ cells }: Row): string => (amount === undefined ? '' : (cells[amount] ?? ''))

  function isEntry(row: Row): boolean {
    const { cells, number } = row
    if (mentionsAddress(row)) return true
    if (/^(#|\/\/)(?!\d)/.test(cells[0]!) && !isNumber(amountIn(row))) return false
    const label = cells[address] ?? ''
    // Some words for a total are also first names, so among the recipients the word must stand in the address's place.
    const summary = number > data.at(-1)!.number || cells.some((cell) => /^(sub)?total\b/i.test(cell))
    if (namesTotal(label) || (summary && cells.some(namesTotal) && (label === '' || resemblesNumber(label))))
      return false
    if (cells.length > 1 && cells.some(resemblesNumber))
      return number > data[0]!.number || resemblesNumber(amountIn(row))
    if (/^[^\s@]+\.[a-z]{2,24} \d[\d.,]*$/i.test(cells[0]!)) return true
    if (number < data[0]!.number || knownHeadings(row) === 2) return false
    // A caption or a note may stand among the rows, but "Bob 20" and "bob.xyz" are people without an address.
    if (/^[^\s@]+\.[a-z]{2,24}$/i.test(cells[0]!)) return true
    return /^(\p{L}+ ){0,2}\d[\d.,]*$/u.test(cells[0]!)
  }

  const entries = body.filter(isEntry)
  const entryRows = new Set(entries)
  const captions = rows.filter((row) => row !== header && !entryRows.has(row))
  const width = header?.cells.length ?? Infinity
  const shifted = entries.find(
    ({ cells }) => cells.length > width && (amount ?? 0) > 1 && data.some((row) => row.cells.length === width),
  )
  if (shifted) {
    const advice = 'Put quotes around any cell that contains the separator.'
    throw new RecipientsError(`There are more cells than headings. ${advice}`, shifted.number)
  }
  if (amount !== undefined) {
    // In a typed list, "1, 000" is two cells too. It shows as a row that is wider than the headings.
    const atRisk = separator === ',' ? data : separator ? [] : data.filter(({ cells }) => cells.length > width)
    refuseSplitAmounts(atRisk, header, amount)
    refuseMovedAmounts(captions, entries, amount)
  }
  return {
    entries: entries.map((row) => ({
      row: row.number,
      address: row.cells[address] ?? '',
      amount: amountIn(row),
      cells: row.cells,
    })),
    header,
    captions,
    addressColumn: address,
    amountColumn: amount,
  }
}
