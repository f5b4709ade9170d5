import { Interface } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { displayAddress } from '../../chain/address.ts'
import { account } from '../../chain/testing/network.ts'
import { callFields, decodeCall, encodeCall, notedSignature, readFunctions, signatureNote } from './contract-call.ts'

const ann = account(1)
const pay = 'pay(address to, uint256 amount)'
const json = JSON.parse(new Interface([`function ${pay}`, 'function see() view', 'event Paid()']).formatJson())

test.each([
  [pay],
  ['function pay(address to, uint amount) external payable returns (bool);'],
  ['function pay(\n  address to,\n  uint256 amount\n) external {'],
  [`event Paid()\nfunction see() view\n${pay}`],
  [JSON.stringify(json)],
  [JSON.stringify({ contractName: 'Payer', abi: json })],
  [JSON.stringify(json[0])],
  [JSON.stringify([`function ${pay}`])],
])('%s offers the one function that changes something', (text) => {
  expect(readFunctions(text)).toEqual([pay])
})

test.each([
  '',
  'pay(',
  'pay(uint7)',
  '[{"type":"function"}]',
  '{',
  'see() view',
  'x'.repeat(500_001),
  '['.repeat(99_999),
])('text number %# is refused in a sentence', (text) =>
  expect(() => readFunctions(text)).toThrow(/^(This|Enter) .*\.$/),
)

test('structs become fields, and lists are JSON', () => {
  const [signature] = readFunctions('set((address who, bool on) rule, (uint8, string)[] rows, bytes2, int8)')
  expect(callFields(signature).map(({ key, name }) => `${key} ${name}`)).toEqual([
    '0.0 rule.who',
    '0.1 rule.on',
    '1 rows',
    '2 argument 3',
    '3 argument 4',
  ])
  const { data } = encodeCall(
    signature,
    { '0.0': `eth:${ann}`, 0.1: 'true', 1: '[[7, "a"]]', 2: '0xABcd', 3: '-128' },
    1,
  )
  expect(data).toBe(
    new Interface([`function ${signature}`]).encodeFunctionData('set', [[ann, true], [[7, 'a']], '0xabcd', -128]),
  )
  expect(decodeCall(signature, data).args.map(([, value]) => value)).toEqual([
    `[${displayAddress(ann)}, true]`,
    '[[7, "a"]]',
    '0xabcd',
    '-128',
  ])
  expect(decodeCall(signature, `${data}00`)).toBeUndefined()
})

test.each([
  ['uint256', ['', '1,000', '1.000', '1.5', '1.55e1', '-1', '1e78', '１']],
  ['int8', ['128', '-129']],
  ['address', ['0x1', `base:${ann}`]],
  ['bool', ['', 'yes']],
  ['bytes2', ['0x00', '0x000', 'abcd']],
  ['uint256[2]', ['1, 2', '[1]', '[1, 9007199254740993]', '[1, [2]]', '[1, null]', '[1, 0.5]']],
])('no doubtful %s is guessed at', (type, texts) => {
  for (const text of texts)
    expect(encodeCall(`f(${type})`, { 0: text }, 1)).toEqual({ errors: { 0: expect.any(String) } })
})

test('any whole number comes back as it was typed', async () => {
  const property = fc.property(fc.bigInt(0n, 2n ** 200n), fc.nat(15), (value, zeros) => {
    const { data } = encodeCall('f(uint256)', { 0: `${value}e${zeros}` }, 1)
    expect(decodeCall('f(uint256)', data).args[0][1]).toBe(String(value * 10n ** BigInt(zeros)))
  })
  await fc.assert(property, { seed: 1 })
})

test('any text gives usable functions or a sentence, and any arguments give call data or errors', async () => {
  const piece = fc.constantFrom(
    'f(',
    '(',
    ')',
    ')',
    ',',
    ' x',
    'uint8',
    'string',
    'bytes',
    '[]',
    '[2]',
    '[99999999]',
    '\n',
    '"',
    '[',
  )
  const text = fc.array(piece, { maxLength: 5 }).map((pieces) => `f(${pieces.join('')})`)
  let usable = 0
  const property = fc.property(text, fc.oneof(fc.string(), fc.json()), (abi, typed) => {
    expect(decodeCall(abi, '0x12345678')).toBeUndefined()
    let functions
    try {
      functions = readFunctions(abi)
    } catch (error) {
      expect(error.message).toMatch(/^(This|Enter) /)
      return
    }
    usable++
    const { data, errors } = encodeCall(functions[0], { 0: typed }, 1)
    expect(data === undefined).toBe(Object.keys(errors).length > 0)
  })
  await fc.assert(property, { seed: 2, numRuns: 1000 })
  expect(usable).toBeGreaterThan(100)
})

test('a description gives back each action’s own signature', () => {
  const description = ['Why.', signatureNote(0, pay), signatureNote(10, 'f()')].join('\n\n')
  expect([0, 1, 10].map((index) => notedSignature(description, index))).toEqual([pay, undefined, 'f()'])
})
