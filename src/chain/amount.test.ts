import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { AmountError, amountToInput, formatAmount, parseAmount } from './amount.ts'

const max = 2n ** 256n - 1n
const runs = { seed: 1, numRuns: 2000 }

describe('parseAmount', () => {
  test.each([
    ['0', 0n],
    [' +12 ', 12_0000n],
    ['.5', 5000n],
    ['1,5', 1_5000n],
    ['0,125', 1250n],
    ['1234.567', 1234_5670n],
    ['1.50000000', 1_5000n],
    ['1,234.5', 1234_5000n],
    ['1.234,5', 1234_5000n],
    ['1.234.567', 1234567_0000n],
    ['1\u202f234,567', 1234_5670n],
    ['1’234.5', 1234_5000n],
    ['12,34,567', 1234567_0000n],
    ['١٢٫٥', 12_5000n],
    ['１２．５', 12_5000n],
    ['1e6', 1000000_0000n],
    ['1.234e3', 1234_0000n],
    ['1,5E-03', 15n],
  ])('reads %j', (text, value) => expect(parseAmount(text, 4)).toBe(value))

  test.each([
    ['', /Enter an amount/],
    ['1,234', /Write 1234 .* or 1,2340 /],
    ['1.000', /Write 1000 .* or 1 /],
    ['10.500', /Write 10500 .* or 10\.5 /],
    ['0.00001', /at most 4/],
    ['-1', /negative/],
    ['(5)', /negative/],
    ['1.23457E+11', /rounded/],
    ['1E+18', /rounded/],
    ['1.23457e+11', /rounded/],
    ['1e99', /too large/],
    ['9'.repeat(1000), /too long/],
    ...['5k', '$5', '5%', '0x10', '1,23,4', '1 2', '1.2.3', '1,234 567', '10²', '.', 'NaN'].map((t) => [
      t,
      /not a number/,
    ]),
  ])('refuses case %#', (text, message) => expect(() => parseAmount(text, 4)).toThrow(message))

  test('does not take a third decimal for a group when the token has two', () => {
    expect(() => parseAmount('1.234', 2)).toThrow(/two ways/)
  })

  test('stops exactly at the largest uint256', () => {
    expect(parseAmount(String(max), 0)).toBe(max)
    expect(() => parseAmount(String(max + 1n), 0)).toThrow(/too large/)
  })

  test('reads what any of these locales writes, or calls it ambiguous', () => {
    const locale = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'es-ES', 'ar-EG', 'fa-IR', 'bn-BD')
    const value = fc.tuple(fc.bigInt(0n, 10n ** 7n), fc.bigInt(0n, 9n)).map(([n, power]) => n * 10n ** power)
    const property = fc.property(locale, value, (locale, value) => {
      const text = formatAmount(value, 6, { locale, maxFraction: 6 })
      if (/^(?![0٠۰০])\p{Nd}{1,3}[.,٫]\p{Nd}{3}$/u.test(text)) expect(() => parseAmount(text, 6)).toThrow(/two ways/)
      else expect(parseAmount(text, 6)).toBe(value)
    })
    return fc.assert(property, runs)
  })

  test('answers any text with a uint256 or an AmountError', () => {
    const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(..."00159.,' eE+-") }))
    const property = fc.property(text, fc.nat(255), (text, decimals) => {
      let value
      try {
        value = parseAmount(text, decimals)
      } catch (error) {
        return error instanceof AmountError
      }
      return value >= 0n && value <= max
    })
    return fc.assert(property, runs)
  })
})

test('amountToInput is read back as the same value', () => {
  expect(amountToInput(1234n, 3)).toBe('1.2340')
  const value = fc.oneof(fc.bigInt(0n, max), fc.bigInt(0n, 999_999n))
  const property = fc.property(value, fc.oneof(fc.nat(6), fc.nat(255)), (value, decimals) => {
    expect(parseAmount(amountToInput(value, decimals), decimals)).toBe(value)
  })
  return fc.assert(property, runs)
})

test.each([
  [0n, 18, {}, '0'],
  [1n, 18, {}, '<0.0001'],
  [-1n, 18, {}, '>-0.0001'],
  [5n, 1, { maxFraction: 0 }, '<1'],
  [1_999_999n, 6, {}, '1.9999'],
  [123_450n, 2, { locale: 'de-DE' }, '1.234,5'],
  [max, 0, {}, max.toLocaleString('en-US')],
])('formatAmount shows %s with %s decimals and %j as %s', (value, decimals, options, text) => {
  expect(formatAmount(value, decimals, { locale: 'en-US', ...options })).toBe(text)
})
