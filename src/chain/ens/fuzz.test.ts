import { Interface } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { damagedCallData } from '../testing/call-data.ts'
import { parseLookup } from './offchain-lookup.ts'

test('a damaged off-chain lookup is refused, or has every part in its form', async () => {
  const abi = new Interface(['error OffchainLookup(address, string[], bytes, bytes4, bytes)'])
  const parts = [
    `0x${'ab'.repeat(20)}`,
    ['https://a.example/{data}', 'https://b.example'],
    '0x01',
    '0x12345678',
    '0x02',
  ]
  const whole = abi.encodeErrorResult('OffchainLookup', parts)
  expect(Object.values(parseLookup(whole))).toEqual(parts)
  const property = fc.property(damagedCallData(whole), (revertData) => {
    const lookup = parseLookup(revertData)
    if (!lookup) return
    const { sender, urls, data, callback, extraData } = lookup
    expect([sender, callback, data, extraData].join()).toMatch(/^0x[\da-f]{40},0x[\da-f]{8}(,0x([\da-f]{2})*){2}$/)
    expect(urls.filter((url) => typeof url !== 'string')).toEqual([])
  })
  await fc.assert(property, { seed: 1, numRuns: 400 })
})
