/** Strict parsers for the two kinds of hex in JSON-RPC, and for plain objects. */

export function parseData(value: unknown): string {
  if (typeof value !== 'string' || value.length % 2 !== 0 || !/^0x[0-9a-fA-F]*$/.test(value)) {
    throw new Error('Expected hex data.')
  }
  return value.toLowerCase()
}

export function parseQuantity(value: unknown): bigint {
  if (typeof value !== 'string' || !/^0x[0-9a-fA-F]{1,64}$/.test(value)) throw new Error('Expected a hex number.')
  return BigInt(value)
}

export function parseCount(value: unknown): number {
  const count = Number(parseQuantity(value))
  if (!Number.isSafeInteger(count)) throw new Error('Expected a smaller number.')
  return count
}

export function toQuantity(value: number | bigint): string {
  return `0x${value.toString(16)}`
}

/** The fields of an object; none for any other value. */
export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {}
}
