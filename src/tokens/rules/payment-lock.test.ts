import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { deadEnds, zeroAddress } from './dead-ends.ts'
import { findLock } from './payment-lock.ts'

const [me, ann, bob, treasury, token] = [...'12345'].map((digit) => `0x${digit.repeat(40)}`)
function lockAfter(payments, { adapts = false, threshold = 100n, held = 0n, others = 0n } = {}) {
  const outOfReach = new Map([[treasury, held], ...deadEnds(token).map((address) => [address, 0n])])
  const treasuries = [{ address: treasury, balance: held, threshold, adapts }]
  const places = { total: 1000n, senderBalance: 1000n - held - others, outOfReach, treasuries }
  return findLock(
    places,
    me,
    payments.map(([address, amount]) => ({ address, amount })),
  )?.kind
}

test('version 1 is locked exactly when holders keep less than the threshold, wherever the rest goes', async () => {
  const payment = fc.tuple(
    fc.constantFrom(treasury, treasury, zeroAddress, ann, ...deadEnds(token)),
    fc.bigInt(200n, 250n),
  )
  const property = fc.property(fc.array(payment, { minLength: 4, maxLength: 4 }), (payments) => {
    const lost = payments.reduce((sum, [address, amount]) => (address === ann ? sum : sum + amount), 0n)
    expect(lockAfter(payments) === 'locked').toBe(1000n - lost < 100n)
  })
  await fc.assert(property, { seed: 1, numRuns: 500 })
})

test.each([
  ['the threshold stays', [[treasury, 900n]], {}, undefined],
  ['one unit less stays', [[treasury, 901n]], {}, 'locked'],
  ['other holders have enough', [[treasury, 800n]], { others: 200n }, undefined],
  ['nothing stays, under a threshold of 0', [[treasury, 1000n]], { threshold: 0n }, 'locked'],
  ['version 2 lowers its threshold', [[treasury, 990n]], { adapts: true }, undefined],
  ['version 2 is left with no holder', [[treasury, 1000n]], { adapts: true }, 'locked'],
  ['version 2 counts dead tokens in its threshold', [[token, 990n]], { adapts: true }, 'locked'],
  ['tokens pass between holders of a locked treasury', [[ann, 5n]], { held: 950n }, undefined],
  ['minting would end while it is locked', [], { held: 950n }, 'locked'],
  [
    'holders must pool their power',
    [
      [ann, 500n],
      [bob, 500n],
    ],
    { threshold: 600n },
    'scattered',
  ],
  [
    'one address on two rows has enough',
    [
      [ann, 500n],
      [ann, 500n],
    ],
    { threshold: 600n },
    undefined,
  ],
])('when %s', (_, payments, setting, kind) => expect(lockAfter(payments, setting)).toBe(kind))
