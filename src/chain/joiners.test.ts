import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { withoutInvisibles } from './joiners.ts'

const scotland = '🏴\u{e0067}\u{e0062}\u{e0073}\u{e0063}\u{e0074}\u{e007f}'

test.each([
  'رأی\u200cگیری',
  'ශ්\u200dරී',
  'അവന്\u200d',
  'क्\u200cष',
  '👨\u200d👩\u200d👧',
  '👩🏽\u200d🌾',
  '🏳️\u200d🌈',
  scotland,
])('keeps %s whole', (text) => expect(withoutInvisibles(text)).toBe(text))

test('keeps no second joiner, and no other invisible character beside one', () => {
  expect(withoutInvisibles('\u200cرأی\u200c\u200c\u202eگیری 🗳\u200d')).toBe('رأی\u200cگیری 🗳')
})

test('no invisible character makes one Latin name pass for another', async () => {
  const piece = fc.constantFrom(...'USDC1 #é\u200b\u200c\u200d\u202e\u2066\ufeff\u{e0067}')
  const property = fc.property(fc.string({ unit: piece }), (text) => !/\p{Cf}/u.test(withoutInvisibles(text)))
  await fc.assert(property, { seed: 1, numRuns: 1000 })
})
