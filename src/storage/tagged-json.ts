import { base64 } from '@scure/base'

/**
 * Stored values as JSON, and back. What JSON lacks becomes `{ "$": type, "v": value }`, and so does an object that
 * has a `$` of its own. A property that is `undefined` is left out.
 */

const deepest = 32
const longestNumber = 400

function pack(value: unknown): unknown {
  if (typeof value === 'bigint') return { $: 'bigint', v: String(value) }
  if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'number', v: String(value) }
  if (value === undefined) return { $: 'undefined' }
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Uint8Array) return { $: 'bytes', v: base64.encode(value) }
  if (Array.isArray(value)) return value.map(pack)
  if (value instanceof Map) return { $: 'map', v: pack([...value]) }
  if (value instanceof Set) return { $: 'set', v: pack([...value]) }
  const fields = Object.entries(value).filter(([, field]) => field !== undefined)
  if ('$' in value) return { $: 'object', v: pack(fields) }
  return Object.fromEntries(fields.map(([name, field]) => [name, pack(field)]))
}

function unpack(value: unknown, depth: number): unknown {
  if (typeof value !== 'object' || value === null) return value
  if (depth > deepest) throw new RangeError('A value is nested too deeply.')
  if (Array.isArray(value)) return value.map((item) => unpack(item, depth + 1))
  if (!('$' in value)) {
    return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, unpack(field, depth + 1)]))
  }
  const { $: type, v } = value as { $: unknown; v?: unknown }
  if (type === 'undefined') return undefined
  if (typeof v === 'string') {
    if (type === 'bytes') return base64.decode(v)
    if (type === 'number') return Number(v)
    if (type === 'bigint' && v.length <= longestNumber) return BigInt(v)
  } else if (Array.isArray(v)) {
    const items = unpack(v, depth + 1) as [string, unknown][]
    if (type === 'map') return new Map(items)
    if (type === 'set') return new Set(items)
    if (type === 'object') return Object.fromEntries(items)
  }
  throw new TypeError('A value is of no known type.')
}

export function toPlain(value: unknown): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(JSON.stringify(pack(value)))
}

/** Throws on anything that `toPlain` could not have written. */
export function fromPlain(bytes: Uint8Array | ArrayBuffer): unknown {
  return unpack(JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes)), 0)
}
