import {
  AmountError,
  exactDecimal,
  parseAmount,
  possibleMarks,
  roundAmountDown,
  tooFine,
  type DecimalMark,
} from '../amount.ts'
import { RecipientsError, quote } from './error.ts'
import type { Entry, Layout } from './layout.ts'
import type { ListOptions, ListQuestion, Rounding } from './options.ts'
import { keepsAllDigits } from './scientific.ts'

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

/** In a typed list "100 200" may be two columns, unless another amount ("50", "1 000") shows that it is not. */
function refuseSpacedColumns(entries: Entry[]): void {
  const [first] = entries
  if (first && entries.every(({ amount }) => /^\d{1,3}([ ，][1-9]\d\d)+([.,]\d+)?$/.test(amount))) {
    throw new RecipientsError(`${quote(first.amount)} may be one amount or two. Write it in digits alone.`, first.row)
  }
}

/** Asks how an amount such as "12.345" is meant. Both readings are given in digits that have only one. */
function markQuestion(written: string): ListQuestion {
  const readings = (['.', ','] as const).map((mark) => ({
    mark,
    amount: exactDecimal(parseAmount(written, 3, mark), 3),
  }))
  return { kind: 'decimalMark', written, readings }
}

/** Gives the amount that the options set for a list that has none. */
function amountForAll({ entries, header }: Layout, options: ListOptions): bigint {
  if (options.amountForAll !== undefined) return options.amountForAll
  const { row, amount } = entries[0]!
  const cause = amount === '' || header ? 'The amount is missing.' : `${quote(amount)} is not a number.`
  throw new RecipientsError(cause, row, { kind: 'amountForAll', recipients: entries.length })
}

/** Settles the decimal mark from the whole column, and reads its amounts. */
export function readAmounts(
  layout: Layout,
  separator: string | undefined,
  decimals: number,
  options: ListOptions,
): { amounts: bigint[]; rounding?: Rounding } {
  const { entries } = layout
  const written = entries.map(({ amount }) => amount)
  if (!written.some((amount) => /^(\p{L}{1,12} )?\P{L}{0,3}\p{N}/u.test(amount))) {
    return { amounts: Array<bigint>(entries.length).fill(amountForAll(layout, options)) }
  }
  if (!separator) refuseSpacedColumns(entries)
  const isExact = keepsAllDigits(written)
  const usualMark = separator === ',' && isUsualCsv(written) ? '.' : undefined
  const mark = provenMark(entries) ?? options.decimalMark ?? usualMark

  const read = entries.map(({ amount, row }) => {
    if (amount === '') throw new RecipientsError('The amount is missing.', row)
    if (/^,\d/.test(amount)) {
      const cause = `${quote(amount)} starts with a comma. Write 0${amount} for a fraction, or remove the comma.`
      throw new RecipientsError(cause, row)
    }
    try {
      // An exponent with a small e and no plus is trusted: people write it, and spreadsheets do not.
      return roundAmountDown(isExact(amount) ? amount.replace(/e\+?/i, 'e') : amount, decimals, mark)
    } catch (error) {
      if (!(error instanceof AmountError)) throw error
      throw new RecipientsError(error.message, row, error.isAmbiguous ? markQuestion(amount) : undefined)
    }
  })

  const amounts = read.map(({ value }) => value)
  const cut = read.filter(({ dropped }) => dropped > 0n)
  if (cut.length === 0) return { amounts }
  const places = Math.max(...cut.map(({ droppedDecimals }) => droppedDecimals))
  const sum = cut.reduce((total, one) => total + one.dropped * 10n ** BigInt(places - one.droppedDecimals), 0n)
  const rounding = { rows: cut.length, difference: exactDecimal(sum, places) }
  if (options.roundDown) return { amounts, rounding }
  const { amount, row } = entries[read.indexOf(cut[0]!)]!
  throw new RecipientsError(tooFine(amount, decimals).message, row, { kind: 'roundDown', ...rounding })
}
