import { concatBytes, hexToBytes, utf8ToBytes } from '@noble/hashes/utils'
import { domainFields, type Field } from './domain.ts'
import type { TypedData } from './typed-data.ts'

export type TypedDataSchema = Omit<TypedData, 'message'>
export type Hasher = (message: Record<string, unknown>) => Uint8Array

type Keccak = (data: Uint8Array) => Uint8Array
/** Writes one value into a zeroed word. */
type Writer = (value: unknown, word: Uint8Array) => void

/** Room for a poll's question and all its answers. */
const cachedStrings = 256
const maxCachedLength = 1024
const lowerHex = /^0x[0-9a-f]*$/

/**
 * EIP-712 digests of many messages of one type. What the messages share is hashed once. A field may be a flat struct,
 * given whole or as its hash.
 * The hasher throws on a value that does not fit its type.
 */
export function createHasher(keccak: Keccak, { domain, types, primaryType }: TypedDataSchema): Hasher {
  const fields = types[primaryType]
  if (!fields) throw new Error(`The type ${primaryType} is not defined.`)
  const hashMessage = structHasher(keccak, primaryType, fields, types)
  const separator = structHasher(keccak, 'EIP712Domain', domainFields(domain))({ ...domain })
  const preimage = concatBytes(Uint8Array.of(0x19, 0x01), separator, new Uint8Array(32))
  return (message) => {
    preimage.set(hashMessage(message), 34)
    return keccak(preimage)
  }
}

function encodeType(typeName: string, fields: readonly Field[]): string {
  return `${typeName}(${fields.map(({ type, name }) => `${type} ${name}`).join(',')})`
}

/** EIP-712's `hashStruct`. `structs` are the types that its fields may have besides the standard's own. */
export function structHasher(
  keccak: Keccak,
  typeName: string,
  fields: readonly Field[],
  structs: TypedDataSchema['types'] = {},
): Hasher {
  const nested = [...new Set(fields.map(({ type }) => type))].filter((type) => structs[type]).sort()
  const fullType = encodeType(typeName, fields) + nested.map((type) => encodeType(type, structs[type]!)).join('')
  const encoded = new Uint8Array(32 * (fields.length + 1))
  encoded.set(keccak(utf8ToBytes(fullType)))
  const slots = fields.map(({ name, type }, i) => ({
    name,
    write: structs[type] ? structWriter(structHasher(keccak, type, structs[type])) : writerFor(keccak, type),
    word: encoded.subarray(32 * (i + 1), 32 * (i + 2)),
  }))
  return (message) => {
    encoded.fill(0, 32)
    for (const { name, write, word } of slots) write(message[name], word)
    return keccak(encoded)
  }
}

function writerFor(keccak: Keccak, type: string): Writer {
  if (type === 'address') return (value, word) => writeBytes(value, word, 12)
  if (type === 'bytes32') return (value, word) => writeBytes(value, word, 0)
  if (type === 'bytes') return (value, word) => word.set(keccak(toBytes(value)))
  if (type === 'string') return stringWriter(keccak)
  if (type === 'bool') return writeBool

  if (type.endsWith('[]')) return listWriter(keccak, writerFor(keccak, type.slice(0, -2)))

  const [, bits] = /^uint(\d+)$/.exec(type) ?? []
  if (!bits) throw new Error(`The fast hasher does not handle the type ${type}.`)
  return uintWriter(BigInt(bits))
}

function structWriter(hash: Hasher): Writer {
  return (value, word) =>
    writeBytes(typeof value === 'string' ? value : hash(value as Record<string, unknown>), word, 0)
}

function listWriter(keccak: Keccak, write: Writer): Writer {
  return (values, word) => {
    if (!Array.isArray(values)) throw new Error('Expected a list.')
    const packed = new Uint8Array(32 * values.length)
    for (const [i, value] of values.entries()) write(value, packed.subarray(32 * i, 32 * i + 32))
    word.set(keccak(packed))
  }
}

/** Fills the word from `start` on. Hex goes straight in: a new array for each value would cost more than the hash. */
function writeBytes(value: unknown, word: Uint8Array, start: number): void {
  const length = 32 - start
  if (typeof value !== 'string' || value.length !== 2 + 2 * length || !lowerHex.test(value)) {
    return word.set(toBytes(value, length), start)
  }
  const digit = (at: number): number => (value.charCodeAt(at) & 15) + (value.charCodeAt(at) > 57 ? 9 : 0)
  for (let i = 0; i < length; i++) word[start + i] = digit(2 + 2 * i) * 16 + digit(3 + 2 * i)
}

function writeBool(value: unknown, word: Uint8Array): void {
  if (typeof value !== 'boolean') throw new Error('Expected true or false.')
  word[31] = Number(value)
}

function uintWriter(bits: bigint): Writer {
  return (value, word) => {
    const exact =
      typeof value === 'bigint' || Number.isSafeInteger(value) || (typeof value === 'string' && value !== '')
    let rest = exact ? BigInt(value as bigint | number | string) : -1n
    if (rest >> bits !== 0n) throw new Error(`Expected a whole number of at most ${bits} bits.`)
    for (let at = 31; rest > 0n; at -= 4, rest >>= 32n) {
      const part = Number(rest & 0xffffffffn)
      for (let byte = 0; byte < 4; byte++) word[at - byte] = part >>> (8 * byte)
    }
  }
}

function stringWriter(keccak: Keccak): Writer {
  const hashes = new Map<string, Uint8Array>()
  return (value, word) => {
    if (typeof value !== 'string') throw new Error('Expected text.')
    let hash = hashes.get(value)
    if (!hash) {
      // UTF-8 would turn a lone surrogate into U+FFFD, and two texts would share a digest.
      if (!value.isWellFormed()) throw new Error('Expected well-formed Unicode.')
      hash = keccak(utf8ToBytes(value))
      if (hashes.size >= cachedStrings) hashes.clear()
      if (value.length <= maxCachedLength) hashes.set(value, hash)
    }
    word.set(hash)
  }
}

function toBytes(value: unknown, length?: number): Uint8Array {
  const bytes = typeof value === 'string' && value.startsWith('0x') ? hexToBytes(value.slice(2)) : value
  if (!(bytes instanceof Uint8Array) || (length !== undefined && bytes.length !== length)) {
    throw new Error(length === undefined ? 'Expected bytes.' : `Expected ${length} bytes.`)
  }
  return bytes
}
