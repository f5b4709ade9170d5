import { hexlify, toBeHex } from 'ethers'
import * as fc from 'fast-check'
import { damaged } from '../../polls/testing/damage.ts'

/** ABI data after a selector, with a word replaced, which moves offsets and lengths, or with any bytes damaged. */
export function damagedCallData(data: string): fc.Arbitrary<string> {
  const word = fc.oneof(fc.bigInt(0n, 400n), fc.bigInt(0n, 2n ** 32n), fc.bigInt(0n, 2n ** 256n - 1n))
  const withWord = fc.tuple(fc.nat((data.length - 10) / 64 - 1), word).map(([index, value]) => {
    const at = 10 + 64 * index
    return data.slice(0, at) + toBeHex(value, 32).slice(2) + data.slice(at + 64)
  })
  const noise = fc
    .uint8Array({ maxLength: 200, size: 'max' })
    .map((bytes) => data.slice(0, 10) + hexlify(bytes).slice(2))
  return fc.oneof(withWord, withWord, damaged(Buffer.from(data.slice(2), 'hex')).map(hexlify), noise)
}
