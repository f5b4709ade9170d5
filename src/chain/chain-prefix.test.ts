import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseAddressOn } from './chain-prefix.ts'

const address = `0x${'ab'.repeat(20)}`

test.each([
  [1, `eth:${address}`],
  [1, ` ETH: ${address} `],
  [1, `ethereum:${address}`],
  [42161, `arb1:${address}`],
  [84532, `basesep:${address}`],
  [31337, `eip155:31337:${address}`],
  [10, `did:pkh:eip155:10:${address}`],
  [8453, `ethereum:${address}@8453`],
  [8453, `ethereum:${address}@0x2105`],
  [8453, `${address}@eip155:8453`],
])('on chain %s, and on no other, reads %s', (chainId, text) => {
  expect(parseAddressOn(chainId, text)).toBe(address)
  expect(() => parseAddressOn(100, text)).toThrow('is on another chain')
})

test('refuses a prefix that it does not know, two that disagree, and a damaged address after a good one', () => {
  expect(() => parseAddressOn(1, `zora:${address}`)).toThrow('“zora” may name another chain')
  expect(() => parseAddressOn(1, `gno:${address}@1`)).toThrow('“gno”')
  expect(() => parseAddressOn(1, `eth:${address.slice(0, -1)}`)).toThrow('this one has 39')
})

test('no text before a colon is passed over', async () => {
  const prefix = fc.string({ minLength: 1 }).filter((text) => !/7/.test(text))
  const property = fc.property(prefix, (text) => void expect(() => parseAddressOn(7, `${text}:${address}`)).toThrow())
  await fc.assert(property, { seed: 1, numRuns: 500 })
})
