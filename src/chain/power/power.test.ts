import { toQuantity } from 'ethers'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import * as BlockVotesToken from '../../contracts/generated/BlockVotesToken.ts'
import * as ClockedToken from '../../contracts/generated/ClockedToken.ts'
import * as GasSink from '../../contracts/generated/GasSink.ts'
import * as MoodyToken from '../../contracts/generated/MoodyToken.ts'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { readHoldings, readPastVotes, readPower } from './power.ts'
import { ok } from '../rpc/read-result.ts'
import { checkSnapshot, takeSnapshot } from './snapshot.ts'
import { account, CHAIN, forward, scriptedRpc, useRpcs } from '../testing/network.ts'

let evm: Evm
let moody: string
const deploy = async (artifact, ...args) => String((await evm.deploy(artifact, ...args)).target).toLowerCase()
const mine = () => evm.provider.send('anvil_mine', [1, 1])
const because = (cause: RegExp) => ({ known: false, cause: expect.stringMatching(cause), faults: expect.any(Array) })
const many = (count: number, prefix?: string) => Array.from({ length: count }, (_, i) => account(i, prefix))

beforeAll(async () => {
  evm = await startEvm()
  moody = await deploy(MoodyToken)
})
beforeEach(() => useRpcs([evm.url]))
afterAll(() => evm.stop())

describe('balances', () => {
  test('10,000 take 22 calls, and each holder gets their own', async () => {
    const snapshot = await takeSnapshot(CHAIN, moody, 'balance')
    const rpc = await scriptedRpc((call) => forward(evm.url, call))
    useRpcs([rpc.url])
    const holders = many(10_000)
    expect([...(await readPower(snapshot, holders))]).toEqual(holders.map((holder) => [holder, ok(BigInt(holder))]))
    expect(rpc.calls).toHaveLength(22)
  })

  test('a holder whose read reverts, burns gas or answers oddly is unknown, and spoils nobody', async () => {
    const bad = [account(1, 'f1'), ...many(150, 'f2'), account(1, 'f3'), account(1, 'f4'), 'nonsense']
    const powers = await readPower(await takeSnapshot(CHAIN, moody, 'balance'), [account(1), ...bad, account(2)])
    expect([...powers].filter(([, power]) => power.known)).toEqual(
      [account(1), account(2)].map((holder) => [holder, ok(BigInt(holder))]),
    )
    expect(powers.size).toBe(bad.length + 2)
  })

  test('calls shrink to fit a limit on request size', async () => {
    const snapshot = await takeSnapshot(CHAIN, moody, 'balance')
    const rpc = await scriptedRpc((call) =>
      JSON.stringify(call).length > 8000 ? { status: 413 } : forward(evm.url, call),
    )
    useRpcs([rpc.url])
    expect([...(await readPower(snapshot, many(700))).values()]).toEqual(many(700).map((a) => ok(BigInt(a))))
  })

  test('with no token, every wallet has one vote', async () => {
    const snapshot = await takeSnapshot(CHAIN, undefined, 'balance')
    expect(await readPower(snapshot, [account(1)])).toEqual(new Map([[account(1), ok(1n)]]))
  })

  test('an ignored block tag is caught even when both blocks have the same timestamp', async () => {
    const snapshot = await takeSnapshot(CHAIN, moody, 'balance')
    const { timestamp } = (await evm.provider.getBlock(snapshot.block))!
    await evm.provider.send('evm_mine', [timestamp])
    expect((await evm.provider.getBlock('latest'))!.timestamp).toBe(timestamp)
    const rpc = await scriptedRpc((call) =>
      forward(evm.url, call.method === 'eth_call' ? { ...call, params: [call.params[0], 'latest'] } : call),
    )
    useRpcs([rpc.url])
    expect((await readPower(snapshot, [account(1)])).get(account(1))).toEqual(because(/ignores the block/))
  })
})

describe('snapshots', () => {
  test('lie the confirmations behind the head, and refuse a token that is newer', async () => {
    const token = await deploy(PlainToken, 'New', 'NEW', 18)
    useRpcs([evm.url], { confirmations: 1 })
    await expect(takeSnapshot(CHAIN, token, 'balance')).rejects.toThrow('wait a moment')
    const block = (await evm.provider.getBlock('latest'))!
    await mine()
    const snapshot = await takeSnapshot(CHAIN, token, 'balance')
    expect(snapshot).toMatchObject({ block: block.number, blockHash: block.hash, timepoint: 0n })
    expect(await checkSnapshot(snapshot)).toEqual(ok({ time: block.timestamp * 1000 }))
  })

  test.each([
    ['time', 0, (block) => block.timestamp],
    ['blocks', 1, (block) => block.number],
    ['a count of its own', 2, (block) => block.number * 7],
  ])('on a clock of %s, only the timepoint of the named block passes', async (_, mode, clock) => {
    const snapshot = await takeSnapshot(CHAIN, await deploy(ClockedToken, mode), 'checkpoints')
    const block = (await evm.provider.getBlock(snapshot.block))!
    expect(snapshot.timepoint).toBe(BigInt(clock(block)))
    expect((await readPower(snapshot, [account(1)])).get(account(1))).toEqual(because(/not yet/))
    await evm.provider.send('evm_mine', [block.timestamp + 5])
    expect((await readPower(snapshot, [account(1)])).get(account(1))).toEqual(ok(snapshot.timepoint))
    for (const timepoint of [block.timestamp, block.number, block.number * 7, clock(block) + 1].map(BigInt)) {
      expect((await checkSnapshot({ ...snapshot, timepoint })).known).toBe(timepoint === snapshot.timepoint)
    }
  })

  test.each([true, false])("work where block.number is not the RPC's (told in the header: %s)", async (told) => {
    const OFFSET = 1_000_000
    const shift = (tag) => (/^0x/.test(tag) ? toQuantity(Number(tag) >= OFFSET ? Number(tag) - OFFSET : OFFSET) : tag)
    const rpc = await scriptedRpc(async ({ method, params }) => {
      if (method === 'eth_call') return forward(evm.url, { method, params: [params[0], shift(params[1])] })
      if (method !== 'eth_getBlockByNumber') return forward(evm.url, { method, params })
      const { result } = await forward(evm.url, { method, params: [shift(params[0]), false] })
      const l1BlockNumber = told ? result?.number : undefined
      return { result: result && { ...result, number: toQuantity(Number(result.number) + OFFSET), l1BlockNumber } }
    })
    const clocked = await deploy(ClockedToken, 1)
    useRpcs([rpc.url])
    const balances = await takeSnapshot(CHAIN, moody, 'balance')
    const votes = await takeSnapshot(CHAIN, clocked, 'checkpoints')
    await mine()
    expect(votes.timepoint).toBe(BigInt(votes.block - OFFSET))
    expect((await checkSnapshot(votes)).known).toBe(true)
    expect((await readPower(balances, [account(1)])).get(account(1))).toEqual(ok(BigInt(account(1))))
  })
})

test('past votes stay as they were after the tokens move, and holdings follow the present', async () => {
  const [owner, delegate, buyer] = evm.wallets.map(({ address }) => address.toLowerCase())
  const contract = await evm.deploy(BlockVotesToken)
  const token = String(contract.target).toLowerCase()
  await (await contract.mint(owner, 9n)).wait()
  const { blockNumber } = await (await contract.delegate(delegate)).wait()
  const holdings = () =>
    readHoldings(
      CHAIN,
      [owner, delegate, buyer].map((holder) => ({ token, holder })),
    )
  expect(await holdings()).toEqual([true, true, false].map(ok))
  await (await contract.transfer(buyer, 9n)).wait()
  expect(await holdings()).toEqual([false, false, true].map(ok))
  const votes = await readPastVotes(CHAIN, token, BigInt(blockNumber), [owner, delegate, buyer])
  expect([...votes.values()]).toEqual([0n, 9n, 0n].map(ok))
})

test('hostile tokens and non-tokens are held by nobody, and spoil no other holding', async () => {
  const sha256Precompile = account(2, '00')
  const others = [...Array(300).fill(await deploy(GasSink)), account(5), sha256Precompile, 'nonsense']
  const pairs = [moody, ...others, moody].map((token) => ({ token, holder: account(1) }))
  expect(await readHoldings(CHAIN, pairs)).toEqual([true, ...others.map(() => false), true].map(ok))
})
