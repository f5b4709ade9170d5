import { concat, namehash, toBeHex, zeroPadBytes } from 'ethers'
import * as fc from 'fast-check'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import * as BlockVotesToken from '../../contracts/generated/BlockVotesToken.ts'
import * as ClockedToken from '../../contracts/generated/ClockedToken.ts'
import * as GasSink from '../../contracts/generated/GasSink.ts'
import * as OddToken from '../../contracts/generated/OddToken.ts'
import * as PlainNft from '../../contracts/generated/PlainNft.ts'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import * as TinyEns from '../../contracts/generated/TinyEns.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { lookupName, resolveAccount } from '../ens/resolve.ts'
import { RevertError } from '../rpc/client.ts'
import { account, CHAIN, scriptedRpc, useRpcs } from '../testing/network.ts'
import { readBalance, readToken } from './token.ts'

let evm: Evm
const read = async (artifact, ...args) => readToken(CHAIN, String((await evm.deploy(artifact, ...args)).target))

beforeAll(async () => {
  evm = await startEvm()
  useRpcs([evm.url])
})
afterAll(() => evm.stop())

test('describes an ERC-20 once, and reads its balances', async () => {
  const contract = await evm.deploy(PlainToken, 'Plain', 'PLN', 6)
  const address = String(contract.target).toLowerCase()
  const token = await readToken(CHAIN, address)
  const details = { name: 'Plain', symbol: 'PLN', decimals: 6, kind: 'erc20', hasCheckpoints: false }
  expect(token).toEqual({ chainId: CHAIN, address, ...details })
  expect(await readToken(CHAIN, address)).toBe(token)
  await (await contract.mint(account(1), 5n)).wait()
  expect(await readBalance(CHAIN, address, account(1))).toBe(5n)
})

test('knows old tokens, NFTs and both clocks', async () => {
  expect(await read(OddToken)).toMatchObject({ name: 'Odd Token', symbol: 'ODD', decimals: 0, kind: 'erc20' })
  expect(await read(PlainNft)).toMatchObject({ name: 'Plain NFT', decimals: 0, kind: 'erc721' })
  expect(await read(BlockVotesToken)).toMatchObject({ hasCheckpoints: true, clock: 'block' })
  expect(await read(ClockedToken, 0)).toMatchObject({ hasCheckpoints: true, clock: 'timestamp', symbol: 'tokens' })
})

test('cuts long names, and strips control and direction characters', async () => {
  const token = await read(PlainToken, `\u202eEvil\u0007 ${'🗳'.repeat(1000)}`, 'U\u200bS\u2066D\n', 18)
  expect([token.name, token.symbol]).toEqual([`Evil ${'🗳'.repeat(58)}…`, 'USD'])
})

test('says so when an address holds no token', async () => {
  await expect(readToken(CHAIN, account(1))).rejects.toThrow('no contract')
  await expect(read(GasSink)).rejects.toThrow('not an ERC-20 or ERC-721')
  await expect(readBalance(CHAIN, account(1), account(1))).rejects.toThrow(RevertError)
})

test('whatever bytes a token gives as its name, what is shown is short and visible', async () => {
  const word = (value) => toBeHex(value, 32)
  const record = (size, data) => concat([word(size), zeroPadBytes(data, 320)])
  const number = fc.oneof(fc.nat(400), fc.constant(32), fc.bigInt(0n, 2n ** 256n - 1n))
  const names = fc
    .tuple(number, number, number, fc.uint8Array({ maxLength: 256, size: 'max' }))
    .map(([size, offset, length, text]) => record(size, concat([word(offset), word(length), text])))
  let result: string
  let next = 100
  useRpcs([(await scriptedRpc(({ method }) => ({ result: method === 'eth_chainId' ? '0x7a69' : result }))).url])
  const property = fc.property(names, async (name) => {
    result = concat([...[1, 1, 1, CHAIN, 1].map(word), name, name, ...Array(6).fill(record(32, word(0)))])
    const token = await readToken(CHAIN, account(next++))
    expect(token.name).toMatch(/^[^\p{Cc}\p{Cf}]{1,64}$/u)
    expect(token.symbol).toMatch(/^[^\p{Cc}\p{Cf}]{1,16}$/u)
  })
  await fc.assert(property, { seed: 7 })
})

describe('ENS', () => {
  let ens: string
  const [alice, impostor, shouter] = [1, 2, 3].map((i) => account(i))

  beforeAll(async () => {
    const registry = await evm.deploy(TinyEns)
    ens = String(registry.target).toLowerCase()
    const claim = async (address, name) =>
      (await registry.setName(namehash(`${address.slice(2)}.addr.reverse`), name)).wait()
    await (await registry.setAddr(namehash('alice.eth'), alice)).wait()
    await (await registry.setAddr(namehash('loud.eth'), shouter)).wait()
    await claim(alice, 'alice.eth')
    await claim(impostor, 'alice.eth')
    await claim(shouter, 'LOUD.eth')
  })

  test('resolves names and addresses, and explains the rest', async () => {
    useRpcs([evm.url], { ens })
    expect([await resolveAccount(CHAIN, ' Alice.ETH '), await resolveAccount(CHAIN, alice)]).toEqual([alice, alice])
    await expect(resolveAccount(CHAIN, 'nobody.eth')).rejects.toThrow('has no address')
    await expect(resolveAccount(CHAIN, 'a b..eth')).rejects.toThrow('not a valid ENS name')
    useRpcs([evm.url])
    await expect(resolveAccount(CHAIN, 'alice.eth')).rejects.toThrow('do not work on Testnet')
  })

  test('shows a name only if it is normalised and points back, and does not remember an outage', async () => {
    useRpcs([(await scriptedRpc(() => ({ status: 502 }))).url], { ens })
    expect(await lookupName(CHAIN, alice)).toBeUndefined()
    useRpcs([evm.url], { ens })
    const names = await Promise.all([alice, impostor, shouter, account(4)].map((a) => lookupName(CHAIN, a)))
    expect(names).toEqual(['alice.eth', undefined, undefined, undefined])
  })
})
