/** An amount that cannot be read. The message is a sentence for whoever wrote it. */
export class AmountError extends Error {
  override name = 'AmountError'
  /** Whether it has two readings, so that a decimal mark would settle it. */
  isAmbiguous = false
}

export type DecimalMark = '.' | ','

/** The number `digits` × 10^`exponent`, with every written digit kept. */
interface Decimal {
  digits: string
  exponent: number
}

const maxUint256 = 2n ** 256n - 1n
/** Room for the smallest unit of a token with 255 decimals. */
const maxLength = 400

/** The zero of each script whose digits are read: Arabic, Persian, Devanagari, Bengali, Thai, full width. */
const zeros = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0xff10]

function tidy(text: string): string {
  return (
    text
      .replace(/\p{Cf}/gu, '')
      .trim()
      .replace(/\P{ASCII}/gu, (char) => {
        const code = char.charCodeAt(0)
        const zero = zeros.find((start) => code >= start && code <= start + 9)
        return zero === undefined ? char : String(code - zero)
      })
      // A full-width comma may group digits, but nobody who types one means a decimal mark by it.
      .replace(/[\p{Zs}_'’ʼ٬，]/gu, ' ')
      .replace(/[．٫]/g, '.')
      .replace(/^\+ ?/, '')
  )
}

/** Digits that are ungrouped, in threes (1,234,567), or in the Indian way (12,34,567). */
const wholePart = /^(?:\d*|[1-9]\d{0,2}([ .,])\d{3}(?:\1\d{3})*|[1-9]\d?([ ,])(?:\d\d\2)+\d{3})$/

function read(tidied: string, mark: DecimalMark): Decimal | undefined {
  const [, mantissa, power = '0'] = /^([\d .,]+)(?:e([+-]?\d{1,3}))?$/i.exec(tidied) ?? []
  if (mantissa === undefined) return undefined
  const [whole = '', fraction = '', ...rest] = mantissa.split(mark)
  if (rest.length > 0 || !wholePart.test(whole) || !/^\d*$/.test(fraction)) return undefined
  const digits = whole.replace(/\D/g, '') + fraction
  return digits === '' ? undefined : { digits, exponent: Number(power) - fraction.length }
}

/** The decimal marks under which `text` is a number: none, one ("1,5"), or both ("15" and "1,500"). */
export function possibleMarks(text: string): DecimalMark[] {
  if (text.length > maxLength) return []
  const tidied = tidy(text)
  return (['.', ','] as const).filter((mark) => read(tidied, mark))
}

/** Spreadsheets cut a number short as 1E+18 or 1.23E+11, and C's printf as 1.23457e+11. */
function mayBeRounded(tidied: string, { digits, exponent }: Decimal, decimals: number): boolean {
  if (exponent + decimals <= 0) return false
  return /E[+-]/.test(tidied) || (tidied.includes('e+') && digits.length > 2 && exponent > 0)
}

function ambiguity(text: string, tidied: string): AmountError {
  const grouped = tidied.replace(/[.,]/, '')
  const short = tidied.replace(/[.,]?0*$/, '')
  const fraction = short === tidied ? `${tidied}0` : short
  const error = new AmountError(
    `“${text}” can be read in two ways. Write ${grouped} if the mark groups thousands, or ${fraction} if it starts the decimals.`,
  )
  error.isAmbiguous = true
  return error
}

function shorten(written: string): string {
  return written.length > 40 ? `${written.slice(0, 40)}…` : written
}

export function tooFine(text: string, decimals: number): AmountError {
  const advice = decimals === 0 ? 'a whole number' : `at most ${decimals}`
  return new AmountError(`“${shorten(text.trim())}” has more decimals than this token has. Write ${advice}.`)
}

/**
 * Reads an amount as a person writes it, into base units. Never rounds or guesses: throws an `AmountError`.
 * `mark` settles "1,234" and "1.234" when the caller has evidence; without it they are refused for every token,
 * since taking a third decimal typed by mistake for a group would pay a thousand times too much.
 */
export function parseAmount(text: string, decimals: number, mark?: DecimalMark): bigint {
  const { value, dropped } = roundAmountDown(text, decimals, mark)
  if (dropped > 0n) throw tooFine(text, decimals)
  return value
}

/** As `parseAmount`, but cuts off the decimals that the token lacks. They came to `dropped` × 10^-`droppedDecimals`. */
export function roundAmountDown(
  text: string,
  decimals: number,
  mark?: DecimalMark,
): { value: bigint; dropped: bigint; droppedDecimals: number } {
  const written = text.trim()
  if (written === '') throw new AmountError('Enter an amount, such as 1234.5.')
  if (written.length > maxLength) throw new AmountError('This is too long to be an amount. Write it like 1234.5.')
  const shown = shorten(written)
  const tidied = tidy(written)
  if (/^[-−–] ?[\d.,]|^\([\d., ]+\)$|\d-$/.test(tidied)) {
    throw new AmountError(`“${shown}” is negative. Write an amount of 0 or more.`)
  }

  const [reading, other] = (mark ? [mark] : (['.', ','] as const)).flatMap((each) => read(tidied, each) ?? [])
  if (!reading) throw new AmountError(`“${shown}” is not a number. Write it like 1234.5, with no unit or symbol.`)
  if (other && other.exponent !== reading.exponent) {
    // Nobody groups the digits in front of an exponent.
    if (/e/i.test(tidied)) return roundAmountDown(written, decimals, tidied.includes(',') ? ',' : '.')
    throw ambiguity(shown, tidied)
  }
  if (mayBeRounded(tidied, reading, decimals)) {
    throw new AmountError(`“${shown}” may have been rounded by a spreadsheet. Write out all its digits.`)
  }

  const shift = reading.exponent + decimals
  const scaled = BigInt(reading.digits) * 10n ** BigInt(Math.max(shift, 0))
  const divisor = 10n ** BigInt(Math.max(-shift, 0))
  const value = scaled / divisor
  if (value > maxUint256) throw new AmountError(`“${shown}” is too large for any token. Write a smaller amount.`)
  return { value, dropped: scaled % divisor, droppedDecimals: -reading.exponent }
}

/** `value` × 10^-`decimals`, with a point and no grouping. */
export function exactDecimal(value: bigint, decimals: number): string {
  const digits = (value < 0n ? -value : value).toString().padStart(decimals + 1, '0')
  const point = digits.length - decimals
  const fraction = digits.slice(point).replace(/0+$/, '')
  return `${value < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && '.'}${fraction}`
}

/** The exact amount for a form field. 1.234 is written "1.2340", so that `parseAmount` reads it back. */
export function amountToInput(value: bigint, decimals: number): string {
  const text = exactDecimal(value, decimals)
  return /^[1-9]\d{0,2}\.\d{3}$/.test(text) ? `${text}0` : text
}

/** Making a formatter costs far more than using one, and a table shows thousands of amounts. */
const formatters = new Map<string, Intl.NumberFormat>()

/**
 * An amount for display, in the user's locale. Further decimals are cut off, so a balance never looks larger than
 * it is; an amount too small to show appears as "<0.0001".
 */
export function formatAmount(
  value: bigint,
  decimals: number,
  { locale, maxFraction = 4 }: { locale?: string; maxFraction?: number } = {},
): string {
  const places = Math.min(maxFraction, decimals, 100)
  const key = `${locale} ${places}`
  const formatter = formatters.get(key) ?? new Intl.NumberFormat(locale, { maximumFractionDigits: places })
  formatters.set(key, formatter)
  // Intl takes a string as an exact decimal, with no detour through floating point.
  const show = (units: bigint): string => formatter.format(exactDecimal(units, places) as Intl.StringNumericLiteral)

  const kept = value / 10n ** BigInt(decimals - places)
  if (kept !== 0n || value === 0n) return show(kept)
  return value > 0n ? `<${show(1n)}` : `>${show(-1n)}`
}
