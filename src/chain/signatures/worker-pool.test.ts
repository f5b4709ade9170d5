import { concat, getBytes, hexlify, id, N, recoverAddress, toBeHex, toBigInt, TypedDataEncoder, Wallet } from 'ethers'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { loadRecoverer } from './ecdsa.ts'
import { recoverSigners } from './worker-pool.ts'
import { hashTypedData } from './typed-data.ts'

const bytes = (length: number) => fc.uint8Array({ minLength: length, maxLength: length })
const uint = (bits: bigint) => fc.bigInt(0n, 2n ** bits - 1n)
const values = {
  address: bytes(20).map(hexlify),
  bool: fc.boolean(),
  bytes32: fc.oneof(bytes(32), bytes(32).map(hexlify)),
  bytes: fc.oneof(fc.uint8Array(), fc.uint8Array().map(hexlify)),
  string: fc.string({ unit: 'binary' }),
  uint8: fc.nat(255),
  uint64: uint(64n).map(String),
  uint256: uint(256n),
  'uint32[]': fc.array(uint(32n)),
}
const fields = Object.keys(values).map((type) => ({ name: type.replace('[]', 's'), type }))
const messages = fc.record(Object.fromEntries(fields.map(({ name, type }) => [name, values[type]])))
const domains = fc.record(
  {
    name: values.string,
    version: values.string,
    chainId: fc.nat(),
    verifyingContract: values.address,
    salt: bytes(32).map(hexlify),
  },
  { requiredKeys: ['name'] },
)
const schema = { domain: { name: 'Hustings', chainId: 1 }, types: { Sample: fields }, primaryType: 'Sample' }
const key = new Wallet(id('voter'))

/** ethers, held to the stricter form that ballots must have. */
function slowSigner(digest: string, signature: Uint8Array) {
  if (signature.length !== 65 || ![0, 1, 27, 28].includes(signature[64])) return undefined
  if (toBigInt(signature.subarray(32, 64)) > N / 2n) return undefined
  try {
    return recoverAddress(digest, hexlify(signature)).toLowerCase()
  } catch {
    return undefined
  }
}

test('digests equal those of ethers, for any domain and order of fields', async () => {
  const { hasher } = await loadRecoverer()
  const orders = fc.shuffledSubarray(fields, { minLength: 1 })
  const property = fc.property(
    domains,
    orders,
    fc.array(messages, { minLength: 2, maxLength: 3 }),
    async (domain, Sample, all) => {
      const schema = { domain, types: { Sample }, primaryType: 'Sample' }
      const hash = hasher(schema)
      for (const message of all) expect(hexlify(hash(message))).toBe(TypedDataEncoder.hash(domain, { Sample }, message))
    },
  )
  await fc.assert(property, { seed: 4 })
})

test('signers equal those of ethers, for good and damaged signatures', async () => {
  const withV = (s: Uint8Array, v: number) => Uint8Array.of(...s.subarray(0, 64), v)
  const withWord = (s: Uint8Array, at: number, word: bigint) =>
    getBytes(concat([s.subarray(0, at), toBeHex(word, 32), s.subarray(at + 32)]))
  const damages: ((s: Uint8Array, n: number) => Uint8Array)[] = [
    (s) => s,
    (s) => withV(s, s[64] - 27),
    (s, n) => withV(s, n % 40),
    (s, n) => s.map((byte, i) => (i === n % 65 ? byte ^ (1 << (n % 8)) : byte)),
    (s) => withV(withWord(s, 32, N - toBigInt(s.subarray(32, 64))), 55 - s[64]),
    (s, n) => withWord(s, 32 * (n % 2), [0n, 1n, N / 2n, N / 2n + 1n, N - 1n, N, 2n ** 256n - 1n][n % 7]),
    (s, n) => s.slice(0, n % 65),
    (s) => Uint8Array.of(...s, 0),
  ]
  const cases = (await fc.sample(fc.tuple(messages, fc.nat()), { seed: 5, numRuns: 400 })).map(([message, n], i) => {
    const digest = hashTypedData({ ...schema, message })
    const signature = damages[i % damages.length](getBytes(key.signingKey.sign(digest).serialized), n)
    return {
      item: { message, signature: hexlify(signature) },
      expected: { digest, signer: slowSigner(digest, signature) },
    }
  })
  const recovered = await recoverSigners(
    schema,
    cases.map(({ item }) => item),
  )
  expect(recovered).toEqual(cases.map(({ expected }) => expected))
  const voter = key.address.toLowerCase()
  expect([0, 1, 4].map((i) => recovered[i].signer)).toEqual([voter, voter, undefined])
})

test('a message that does not fit its type has no digest, and spoils no other', async () => {
  const [message] = await fc.sample(messages, { seed: 6, numRuns: 1 })
  const signature = await key.signTypedData(schema.domain, schema.types, message)
  const misfits = [
    ...[256, -1, 1.5, '', null, true].map((uint8) => ({ uint8 })),
    ...[{ uint256: 2n ** 256n }, { uint256: 2 ** 53 }, { uint32s: [2 ** 32] }, { uint32s: 1 }, { bool: 1 }],
    ...[{ address: '0x12' }, { bytes32: new Uint8Array(31) }, { bytes: '0xg' }, { string: '\ud800' }, { string: 1 }],
  ]
  const items = [...misfits, {}].map((change) => ({ message: { ...message, ...change }, signature }))
  expect(await recoverSigners(schema, items)).toEqual([
    ...misfits.map(() => ({ digest: '', signer: undefined })),
    { digest: hashTypedData({ ...schema, message }), signer: key.address.toLowerCase() },
  ])
  expect(await recoverSigners(schema, [])).toEqual([])
})

test('the primary type picks among several types', () => {
  const Inner = [{ name: 'n', type: 'uint8' }]
  const Outer = [{ name: 'all', type: 'Inner[]' }]
  const message = { all: [{ n: 1 }] }
  expect(hashTypedData({ ...schema, types: { Sample: fields, Inner, Outer }, primaryType: 'Outer', message })).toBe(
    TypedDataEncoder.hash(schema.domain, { Outer, Inner }, message),
  )
})
