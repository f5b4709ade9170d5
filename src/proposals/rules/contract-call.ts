import { FunctionFragment, Interface, Result, type ParamType } from 'ethers/abi'
import { displayAddress } from '../../chain/address.ts'
import { parseAddressOn } from '../../chain/chain-prefix.ts'
import { fieldReader } from './field-reader.ts'

/** Turns a function's signature and typed arguments into call data, and back. */

/** One argument to fill in. A struct is split into its members. */
export interface CallField {
  /** The argument's position, as in `1` or `1.0`. */
  key: string
  name: string
  type: string
}

const mostAbiCharacters = 500_000
const mostSignatureCharacters = 1000
const mostFields = 64

function toFunction(entry: unknown): FunctionFragment[] {
  if (typeof entry !== 'string') {
    const isFunction = typeof entry === 'object' && entry !== null && 'type' in entry && entry.type === 'function'
    return isFunction ? [FunctionFragment.from(entry)] : []
  }
  const line = entry.trim().replace(/\s*[;{]$/, '')
  if (line === '' || /^(event|error|constructor|fallback|receive)\b/.test(line)) return []
  if (line.length > mostSignatureCharacters) throw new Error('The signature is too long.')
  return [FunctionFragment.from(line.startsWith('function ') ? line : `function ${line}`)]
}

function entriesOf(text: string): unknown[] {
  // A signature may be wrapped inside its brackets. Any other line break starts the next one.
  if (!/^[[{]/.test(text))
    return text
      .replace(/([(,])\s+/g, '$1')
      .replace(/\n[ \t]*\)/g, ')')
      .split('\n')
  const parsed: unknown = JSON.parse(text)
  const abi = typeof parsed === 'object' && parsed !== null && 'abi' in parsed ? parsed.abi : parsed
  return Array.isArray(abi) ? abi : [abi]
}

/**
 * The functions that can change state, each as a signature with its arguments' names. `text` is signatures, one a line,
 * or an ABI in JSON, alone or inside a compiler's artifact. Throws a sentence for the field.
 */
export function readFunctions(text: string): string[] {
  if (text.length > mostAbiCharacters) throw new Error('This ABI is too large. Paste only the function that you need.')
  let functions: FunctionFragment[]
  try {
    functions = entriesOf(text.trim()).flatMap(toFunction)
  } catch {
    throw new Error('This is neither a signature, such as setFee(uint256 fee), nor an ABI in JSON.')
  }
  const signatures = functions
    .filter(({ constant }) => !constant)
    .map(({ name, inputs }) => `${name}(${inputs.map((input) => input.format('full')).join(', ')})`)
    .filter((signature) => signature.length <= mostSignatureCharacters && isUsable(signature))
  if (signatures.length === 0) throw new Error('Enter a function that changes something, such as setFee(uint256 fee).')
  return [...new Set(signatures)]
}

function isUsable(signature: string): boolean {
  try {
    return callFields(signature).length <= mostFields
  } catch {
    return false
  }
}

function fieldsOf(inputs: readonly ParamType[], parent?: CallField): CallField[] {
  return inputs.flatMap((input, index) => {
    const name = input.name || `argument ${index + 1}`
    const field = {
      key: parent ? `${parent.key}.${index}` : String(index),
      name: parent ? `${parent.name}.${name}` : name,
      type: input.format('sighash'),
    }
    return input.isTuple() ? fieldsOf(input.components, field) : [field]
  })
}

export function callFields(signature: string): CallField[] {
  return fieldsOf(FunctionFragment.from(signature).inputs)
}

/** Takes `1500000` and `1.5e6`, and no separator: what one reader takes for thousands, another takes for decimals. */
function readInteger(text: string, type: string): bigint {
  const [, sign, whole, fraction = '', exponent] = /^(-?)(\d{1,80})(?:(?:\.(\d{1,80}))?e(\d{1,2}))?$/i.exec(text) ?? []
  const zeros = Number(exponent ?? 0) - fraction.length
  if (whole === undefined || zeros < 0) {
    throw new Error('Enter a whole number with no separators, such as 1500000 or 1.5e6. Amounts are in base units.')
  }
  const value = BigInt(`${sign}${whole}${fraction}${'0'.repeat(zeros)}`)
  const bits = Number(/\d+/.exec(type)?.[0])
  const fitted = type.startsWith('u') ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value)
  if (fitted !== value) throw new Error(`This number does not fit in ${type}.`)
  return value
}

function readBytes(text: string, type: string): string {
  const size = type.slice('bytes'.length)
  if (!/^0x[0-9a-f]*$/i.test(text) || text.length % 2 !== 0) {
    throw new Error('Enter 0x and then pairs of characters from 0–9 and a–f.')
  }
  if (size && text.length !== 2 + 2 * Number(size)) throw new Error(`Enter exactly ${size} bytes.`)
  return text
}

function readScalar(text: string, { type }: ParamType, chainId: number): unknown {
  if (type === 'string') return text.toWellFormed()
  const trimmed = text.trim()
  if (type === 'address') return parseAddressOn(chainId, trimmed)
  if (type.startsWith('bytes')) return readBytes(trimmed, type)
  if (type !== 'bool') return readInteger(trimmed, type)
  if (trimmed !== 'true' && trimmed !== 'false') throw new Error('Choose true or false.')
  return trimmed === 'true'
}

/** Reads a list, or a struct inside one, that was typed as JSON. */
function readJson(value: unknown, input: ParamType, chainId: number): unknown {
  if (!input.isArray() && !input.isTuple()) {
    if (typeof value === 'object') throw new Error(`Each item must be one ${input.type}.`)
    if (typeof value === 'number' && !Number.isSafeInteger(value)) {
      throw new Error('Put large numbers in quotes, so that no digit is lost.')
    }
    return readScalar(String(value), input, chainId)
  }
  if (!Array.isArray(value)) throw new Error('Enter a list in JSON, such as ["a", "b"].')
  const length = input.components?.length ?? input.arrayLength
  if (length !== -1 && value.length !== length) throw new Error(`Enter exactly ${length} items for ${input.type}.`)
  return value.map((item, index) => readJson(item, input.components?.[index] ?? input.arrayChildren!, chainId))
}

function parseList(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** Gives the call data, or a sentence for each wrong argument. `typed` and the errors go by `CallField.key`. */
export function encodeCall(
  signature: string,
  typed: Record<string, string>,
  chainId: number,
): { data?: string; errors: Partial<Record<string, string>> } {
  const fragment = FunctionFragment.from(signature)
  const { errors, field } = fieldReader<string>()
  const read = (input: ParamType, key: string): unknown => {
    if (input.isTuple()) return input.components.map((member, index) => read(member, `${key}.${index}`))
    const text = typed[key] ?? ''
    return field(key, () =>
      input.isArray() ? readJson(parseList(text), input, chainId) : readScalar(text, input, chainId),
    )
  }
  const values = fragment.inputs.map((input, index) => read(input, String(index)))
  if (Object.keys(errors).length > 0) return { errors }
  return { data: new Interface([fragment]).encodeFunctionData(fragment, values), errors }
}

function show(value: unknown, input: ParamType): string {
  if (value instanceof Result) {
    const items = Array.from(value, (item, index) => show(item, input.components?.[index] ?? input.arrayChildren!))
    return `[${items.join(', ')}]`
  }
  if (input.type === 'address') return displayAddress(String(value))
  return input.type === 'string' ? JSON.stringify(value) : String(value)
}

export interface DecodedCall {
  name: string
  args: [name: string, value: string][]
}

/** The arguments in `data`, if it is exactly a call of this signature. Never throws. */
export function decodeCall(signature: string, data: string): DecodedCall | undefined {
  try {
    // Decoding allocates a list of fixed length before it reads any data.
    if (/\[\d{3,}\]|(\[\d+\].*){3}/.test(signature.replace(/\s/g, ''))) return undefined
    const fragment = FunctionFragment.from(signature)
    const contract = new Interface([fragment])
    const values = contract.decodeFunctionData(fragment, data)
    if (contract.encodeFunctionData(fragment, values) !== data) return undefined
    const args = fragment.inputs.map((input, index): [string, string] => [
      input.name || `argument ${index + 1}`,
      show(values[index], input),
    ])
    return { name: fragment.name, args }
  } catch {
    return undefined
  }
}

/** The chain stores only call data. This line in the description lets voters read it. */
export function signatureNote(index: number, signature: string): string {
  return `Action ${index + 1} calls \`${signature}\`.`
}

export function notedSignature(description: string, index: number): string | undefined {
  return new RegExp(`^Action ${index + 1} calls \`([^\`\\n]{1,${mostSignatureCharacters}})\`\\.$`, 'm').exec(
    description,
  )?.[1]
}
