import { AmountError, parseAmount, possibleMarks, type DecimalMark } from '../../chain/amount.ts'
import { RecipientsError, quote } from './error.ts'
import type { Entry } from './layout.ts'

/** The mark that some amount proves, as "2,5" and "1.000.000" prove a decimal comma. */
function provenMark(entries: Entry[]): DecimalMark | undefined {
  let proof: { mark: DecimalMark; entry: Entry } | undefined
  for (const entry of entries) {
    const [mark, other] = possibleMarks(entry.amount)
    if (!mark || other) continue
    proof ??= { mark, entry }
    if (mark !== proof.mark) {
      const conflict = `${quote(entry.amount)} and ${quote(proof.entry.amount)} in row ${proof.entry.row}`
      throw new RecipientsError(`${conflict} use points and commas differently. Write all amounts one way.`, entry.row)
    }
  }
  return proof?.mark
}

/** Whether a comma-separated column with no proof is still plainly in CSV's usual notation, with a decimal point. */
function isUsualCsv(amounts: string[]): boolean {
  const marked = amounts.filter((amount) => /[.,]/.test(amount))
  // Programs write 1.125, but "1.500" may be anyone's fifteen hundred.
  if (marked.every((amount) => /^\d+\.\d\d[1-9]$/.test(amount))) return true
  // No number format pads 2.5 to "2,500" and yet leaves 500 bare, and one that groups would group 2500 too.
  const bare = amounts.filter((amount) => /^\d+$/.test(amount))
  const grouped = marked.every((amount) => amount.includes(',')) && marked.some((amount) => amount.endsWith('0'))
  return grouped && bare.length > 0 && bare.every((amount) => amount.length <= 3)
}

/** The places after the mark, and the power, of a number such as 1.25E+03. */
function scientific(amount: string): { places: number; power: number } | undefined {
  const [, fraction = '', power] = /^\d(?:[.,](\d+))?E([+-]\d+)$/.exec(amount) ?? []
  return power === undefined ? undefined : { places: fraction.length, power: Number(power) }
}

/**
 * A spreadsheet rounds into scientific notation in two ways: a number format gives all amounts the same places, and
 * the general format shortens tiny numbers or drops whole digits. Returns a test for amounts that are neither.
 */
function keepsAllDigits(amounts: string[]): (amount: string) => boolean {
  const varied = new Set(amounts.flatMap((amount) => scientific(amount)?.places ?? [])).size > 1
  return (amount) => {
    const form = scientific(amount)
    return varied && form !== undefined && form.power >= -4 && form.power <= form.places
  }
}

/** In a typed list "100 200" may be two columns, unless another amount ("50", "1 000") shows that it is not. */
function refuseSpacedColumns(entries: Entry[]): void {
  const [first] = entries
  if (first && entries.every(({ amount }) => /^\d{1,3}( [1-9]\d\d)+([.,]\d+)?$/.test(amount))) {
    throw new RecipientsError(`${quote(first.amount)} may be one amount or two. Write it without spaces.`, first.row)
  }
}

/** Settles the decimal mark from the whole column, and returns a reader for its amounts. */
export function amountReader(
  entries: Entry[],
  separator: string | undefined,
  decimals: number,
): (entry: Entry) => bigint {
  if (!separator) refuseSpacedColumns(entries)
  const amounts = entries.map(({ amount }) => amount)
  const usual = separator === ',' && isUsualCsv(amounts)
  const isExact = keepsAllDigits(amounts)
  const mark = provenMark(entries) ?? (usual ? '.' : undefined)
  return ({ amount, row }) => {
    if (amount === '') throw new RecipientsError('The amount is missing.', row)
    try {
      // parseAmount trusts the small e that people and programs write.
      return parseAmount(isExact(amount) ? amount.replace('E', 'e') : amount, decimals, mark)
    } catch (error) {
      throw error instanceof AmountError ? new RecipientsError(error.message, row) : error
    }
  }
}
