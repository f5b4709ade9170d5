import { bytesToHex, hexToBytes } from '@noble/hashes/utils'

/** Conversions between the bytes of a wire message and the lower-case hex and `bigint` of plain data. */

export const maxUint256 = 2n ** 256n - 1n

/** Enough for a Safe with many owners, wrapped for ERC-6492. */
export const maxPollSignatureBytes = 8192

/** With `length`, throws on bytes of any other length. */
export function toHex(bytes: Uint8Array, length?: number): string {
  if (length !== undefined && bytes.length !== length) throw new RangeError(`Expected ${length} bytes.`)
  return `0x${bytesToHex(bytes)}`
}

export function fromHex(hex: string): Uint8Array {
  return hexToBytes(hex.slice(2))
}

/** Big-endian, with no leading zeros. */
export function uintToBytes(value: bigint): Uint8Array {
  const digits = value === 0n ? '' : value.toString(16)
  return hexToBytes(digits.length % 2 === 0 ? digits : `0${digits}`)
}

export function bytesToUint(bytes: Uint8Array): bigint {
  if (bytes.length > 32) throw new RangeError('Expected at most 32 bytes.')
  return bytes.length === 0 ? 0n : BigInt(toHex(bytes))
}

export function toSafeNumber(value: bigint): number {
  if (value > Number.MAX_SAFE_INTEGER) throw new RangeError('Expected a smaller number.')
  return Number(value)
}
