import { getAddress, hexlify } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { displayAddress, isAddress, parseAddress, shortAddress } from './address.ts'

const sample = '0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266'

test('checksums as ethers does, and parses every spelling back', async () => {
  const property = fc.property(fc.uint8Array({ minLength: 20, maxLength: 20 }).map(hexlify), async (address) => {
    expect(displayAddress(address)).toBe(getAddress(address))
    for (const text of [address, ` ${getAddress(address)}\n`, `0x${address.slice(2).toUpperCase()}`]) {
      expect(parseAddress(text)).toBe(address)
    }
  })
  await fc.assert(property, { seed: 1 })
})

test('says what is wrong with a bad address', () => {
  expect(() => parseAddress(sample.slice(0, -1))).toThrow('this one has 39')
  expect(() => parseAddress(sample.replace('F', 'f'))).toThrow('checksum')
  expect(() => parseAddress(sample.slice(2))).toThrow('0x followed by')
  expect([isAddress(sample), isAddress(''), isAddress(sample.replace('6', 'g'))]).toEqual([true, false, false])
})

test('shortens to both ends of the checksummed form', () => {
  expect(shortAddress(sample.toLowerCase())).toBe('0xf39F…2266')
})
