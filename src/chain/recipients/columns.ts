import { possibleMarks } from '../amount.ts'
import { isAddress, isRecipient, resemblesAddress } from './address.ts'
import { RecipientsError, quote } from './error.ts'
import { addressRank, amountRank, namesOtherAddress, namesOtherNumber, namesOtherUnit } from './headings.ts'
import type { Row } from './rows.ts'

export function isNumber(cell: string): boolean {
  return /\p{Nd}/u.test(cell) && possibleMarks(cell).length > 0
}

/** Also a damaged amount, such as "-5", "$5" or "5k", but not a date or a time. */
export function resemblesNumber(cell: string): boolean {
  if (isRecipient(cell) || /^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b|^\d\d?:\d\d/.test(cell)) return false
  return isNumber(cell) || /^[-−($€£¥~] ?\d|^\d[\d., ]{0,99}\p{L}{0,10}$/u.test(cell)
}

function columnsOf(rows: Row[]): number[] {
  return [...Array(Math.max(...rows.map(({ cells }) => cells.length))).keys()]
}

function best(columns: number[], rank: (column: number) => number): number[] {
  const top = Math.max(...columns.map(rank))
  return columns.filter((column) => rank(column) === top)
}

/** `data` holds the rows that have an address. */
export function addressColumn(data: Row[], header: Row | undefined): number {
  const heading = (column: number): string => header?.cells[column] ?? ''
  const count = (column: number, test: (cell: string) => boolean): number =>
    data.filter(({ cells }) => test(cells[column] ?? '')).length
  const all = columnsOf(data)
  // Beside a column of addresses, a column of nothing but ENS names only labels them.
  const hasAddresses = all.some((column) => !namesOtherAddress(heading(column)) && count(column, isAddress) > 0)
  const filled = (column: number): number =>
    hasAddresses && !count(column, isAddress) ? 0 : count(column, isRecipient)
  // A column of damaged addresses still counts, or its neighbour would be paid in its place.
  const holdsAddresses = (column: number): boolean =>
    filled(column) > 0 ||
    (addressRank(heading(column)) > 0 && data.some(({ cells }) => /^0x/i.test(cells[column] ?? '')))
  const ranked = best(all.filter(holdsAddresses), (column) =>
    namesOtherAddress(heading(column)) ? -1 : addressRank(heading(column)),
  )
  const [column = all.find((at) => resemblesAddress(data[0]!.cells[at] ?? '')) ?? 0] = best(ranked, filled)
  // An address under no heading may be a second recipient on a row that lost its line break.
  const rivals = all.filter((at) => ranked.includes(at) || heading(at) === '')
  // The two rows may also share a cell, as in "5 0x…" before the second amount, or "0x… 6" after the first.
  function isJoined(cells: string[], at: number): boolean {
    const cell = cells[at]!
    if (heading(at + 1) !== '' || isAddress(cell)) return false
    if (at <= column) return /^0x[\da-f]{40} ?\d[\d.,]{0,99}$/i.test(cell)
    const endsInRecipient = /.0x[\da-f]{40}$|^\d[\d.,]{0,99} \S{1,250}\.eth$/i.test(cell)
    return endsInRecipient && resemblesNumber(cells[at + 1] ?? '')
  }
  const crowded = data.find(
    ({ cells }) =>
      rivals.filter((at) => isAddress(cells[at] ?? '')).length > 1 || cells.some((_, at) => isJoined(cells, at)),
  )
  if (crowded) {
    const advice = 'Put each recipient on its own row, or head their column “Recipient”.'
    throw new RecipientsError(`There is more than one address. ${advice}`, crowded.number)
  }
  if (namesOtherAddress(heading(column))) {
    throw new RecipientsError(
      `The addresses are headed ${quote(heading(column))}. Head the recipients “Recipient”.`,
      header?.number,
    )
  }
  return column
}

/** 1, 2, 3… or 0, 1, 2…, perhaps as "1." */
function isIndex(data: Row[], column: number): boolean {
  const values = data.map(({ cells }) => Number(/^(\d+)\.?$/.exec(cells[column] ?? '')?.[1]))
  return values.length > 1 && values[0]! <= 1 && values.every((value, at) => value === values[0]! + at)
}

/** "1." and "1)" number the rows of a typed list, whatever else it holds. */
function isNumbering(data: Row[], column: number): boolean {
  return data.every(({ cells }) => /^\d+[.)]$/.test(cells[column] ?? ''))
}

/** Gives nothing for a list whose only numbers are headed as something else, such as "Rank". */
export function amountColumn(
  data: Row[],
  header: Row | undefined,
  address: number,
  symbol: string | undefined,
): number | undefined {
  const heading = (column: number): string => header?.cells[column] ?? ''
  const all = columnsOf(header ? [header, ...data] : data).filter(
    (column) => column > address || (column < address && !isNumbering(data, column)),
  )
  const holdsNumbers = (column: number): boolean => data.some(({ cells }) => resemblesNumber(cells[column] ?? ''))

  // The token's symbol heads amounts as surely as "Balance" does.
  const isOwn = (column: number): boolean =>
    !!symbol && heading(column).replace(/^\$/, '') === symbol && !namesOtherNumber(symbol) && holdsNumbers(column)
  const rank = (column: number): number => amountRank(heading(column)) || Number(isOwn(column))
  const named = all.filter((column) => rank(column) > 0)
  const likeliest = best(named, rank)
  if (likeliest.length === 1) return likeliest[0]!

  let candidates = (named.length > 0 ? likeliest : all).filter(holdsNumbers)
  const [other] = candidates
  candidates = candidates.filter((column) => !namesOtherNumber(heading(column)))
  if (other !== undefined && candidates.length === 0) {
    if (!namesOtherUnit(heading(other))) return undefined
    const advice = 'Give the amounts in whole tokens, in a column headed “Amount”.'
    throw new RecipientsError(
      `The column ${quote(heading(other))} does not seem to hold amounts. ${advice}`,
      header?.number,
    )
  }
  // Row numbers come first. After the address, 1, 2, 3 may well be amounts, and so may a lone 1, 2 before it.
  if (all.length > 1 || data.length > 2) {
    candidates = candidates.filter((column) => column > address || !isIndex(data, column))
  }

  const crowded = data.find(({ cells }) => candidates.filter((at) => resemblesNumber(cells[at] ?? '')).length > 1)
  if (crowded) {
    const numbers = candidates.flatMap((at) => crowded.cells[at] || []).slice(0, 2)
    const advice = 'Head the right column “Amount”, or put quotes around an amount that has a comma.'
    throw new RecipientsError(`The amount could be ${numbers.map(quote).join(' or ')}. ${advice}`, crowded.number)
  }
  const filled = (column: number): number => data.filter(({ cells }) => resemblesNumber(cells[column] ?? '')).length
  return best(candidates, filled)[0] ?? address + 1
}
