/** The parts of a number such as 1.25E+03. */
function scientific(amount: string): { fraction: string; exponent: string } | undefined {
  const [, fraction = '', exponent] = /^\d(?:[.,](\d+))?E([+-]\d+)$/i.exec(amount) ?? []
  return exponent === undefined ? undefined : { fraction, exponent }
}

function significantDigits(amount: string): number {
  return amount
    .replace(/\D/g, '')
    .replace(/^0+/, '')
    .replace(/(?<=[1-9])0+$/, '').length
}

/** More digits than a spreadsheet's floating-point number holds. */
const floatDigits = 17

/** Gives a test of whether an amount in scientific notation has all its digits, going by the rest of its column. */
export function keepsAllDigits(amounts: string[]): (amount: string) => boolean {
  const forms = amounts.flatMap((amount) => scientific(amount) ?? [])
  if (forms.length === 0) return () => false
  // A spreadsheet's number format gives all amounts the same places.
  const placesVary = new Set(forms.map(({ fraction }) => fraction.length)).size > 1
  const plain = amounts.filter((amount) => amount.length <= 400 && !/e/i.test(amount))
  const mostDigits = Math.max(0, ...plain.map(significantDigits))
  // Exact decimal types, such as Java's and Python's, drop the zeros at the end of 4200000 and write 4.2E+6. The general
  // format of spreadsheets and printf both pad the exponent to two digits, and a number format pads the fraction.
  const isDecimalType =
    (mostDigits > floatDigits || forms.some(({ exponent }) => exponent.length === 2)) &&
    forms.every(({ fraction, exponent }) => !fraction.endsWith('0') && exponent[1] !== '0')

  return (amount) => {
    const form = scientific(amount)
    if (!form) return false
    const places = form.fraction.length
    if (isDecimalType && mostDigits > places + 1) return true
    // The general format shortens tiny numbers, or drops whole digits.
    const power = Number(form.exponent)
    return placesVary && power >= -4 && power <= places
  }
}
