import { toBeHex, toQuantity } from 'ethers'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import * as BlockVotesToken from '../../contracts/generated/BlockVotesToken.ts'
import * as MoodyToken from '../../contracts/generated/MoodyToken.ts'
import * as PriorVotesToken from '../../contracts/generated/PriorVotesToken.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { ok } from '../rpc/read-result.ts'
import { account, CHAIN, forward, scriptedRpc, useRpcs } from '../testing/network.ts'
import { crossCheckPower, describeDifferences } from './cross-check.ts'
import { hasPriorVotes, readUncountedVotes } from './delegated.ts'
import { keepsOldState } from './old-state.ts'
import { encodePowerReader } from './power-reader.ts'
import { readPower } from './power.ts'
import { takeSnapshot } from './snapshot.ts'

let evm: Evm
let moody: string
const hostOf = (url: string) => new URL(url).host
const down = () => scriptedRpc(() => ({ status: 502 }))

beforeAll(async () => {
  evm = await startEvm()
  moody = String((await evm.deploy(MoodyToken)).target).toLowerCase()
})
beforeEach(() => useRpcs([evm.url]))
afterAll(() => evm.stop())

describe('a second RPC', () => {
  const holders = [account(1), account(2)]
  const truth = new Map(holders.map((holder) => [holder, BigInt(holder)]))
  const honest = () => scriptedRpc((call) => forward(evm.url, call))
  /** Gives the last holder of each call a power of 7. */
  const liar = () =>
    scriptedRpc(async (call) => {
      const reply = await forward(evm.url, call)
      return call.method === 'eth_call'
        ? { result: String(reply.result).slice(0, -64) + toBeHex(7, 32).slice(2) }
        : reply
    })

  async function check(urls: string[], counted = truth) {
    useRpcs([evm.url])
    const snapshot = await takeSnapshot(CHAIN, moody, 'balance')
    useRpcs(urls)
    return crossCheckPower(snapshot, counted)
  }

  test('confirms the count, passing over one that is down and sparing the rest', async () => {
    const [second, spare] = [await honest(), await honest()]
    const result = await check([(await down()).url, evm.url, second.url, spare.url])
    expect(result).toEqual({ outcome: 'confirmed', rpcs: [evm.url, second.url].map(hostOf) })
    expect(spare.calls).toEqual([])
  })

  test.each(['first', 'second'])('names both, without their keys, when the %s lies', async (which) => {
    const lying = `${(await liar()).url}/secret-key`
    const result =
      which === 'first'
        ? await check([lying, evm.url], new Map([...truth, [account(2), 7n]]))
        : await check([evm.url, lying])
    expect(result).toMatchObject({ outcome: 'differs', differences: [{ holder: account(2) }] })
    const sentence = describeDifferences(result.differences)
    expect(sentence).toContain(`${hostOf(lying)} gives 7`)
    expect(sentence).toContain(`${hostOf(evm.url)} gives ${BigInt(account(2))}`)
    expect(sentence).not.toContain('secret-key')
  })

  test('catches a saved answer that no RPC repeats', async () => {
    const result = await check([evm.url, (await honest()).url], new Map(holders.map((holder) => [holder, 7n])))
    expect(describeDifferences(result.differences)).toMatch(/an earlier read gives 7, .* 2 voters in all/)
  })

  test('checks each part of a sum, and one part that cannot be read makes the sum unknown', async () => {
    const snapshot = await takeSnapshot(CHAIN, moody, 'balance')
    const part = { ...snapshot, token: moody, kind: 'balance', tokenId: 0n, decimals: 0, multiplier: '2' } as const
    const list = {
      kind: 'list' as const,
      decimals: 0,
      multiplier: '1',
      members: [{ address: account(2), weight: 100n }],
    }
    const sum = { ...snapshot, sources: [part, list] }
    const counted = new Map([[account(2), 2n * BigInt(account(2)) + 100n]])
    useRpcs([evm.url, (await honest()).url])
    expect((await crossCheckPower(sum, counted)).outcome).toBe('confirmed')
    useRpcs([evm.url, (await liar()).url])
    expect(await crossCheckPower(sum, counted)).toMatchObject({
      differences: [{ claims: [{ power: counted.get(account(2)) }, { power: 114n }] }],
    })
    const powers = await readPower({ ...sum, sources: [list, { ...part, kind: 'erc1155' }] }, [account(2)])
    expect(powers.get(account(2)).known).toBe(false)
  })

  test('never takes one RPC for two', async () => {
    const dead = await down()
    expect(await check([evm.url, evm.url])).toEqual({
      outcome: 'unconfirmed',
      cause: 'No second RPC is set for Testnet.',
    })
    const result = await check([dead.url, evm.url])
    expect(result).toEqual({ outcome: 'unconfirmed', cause: expect.stringContaining(hostOf(dead.url)) })
  })
})

test('a delegate of a token with getPriorVotes keeps the balance as power, and learns of their votes', async () => {
  const contract = await evm.deploy(PriorVotesToken)
  const token = String(contract.target).toLowerCase()
  await (await contract.set(account(1), 0n, 500n)).wait()
  const snapshot = await takeSnapshot(CHAIN, token, 'balance')
  await (await contract.set(account(1), 0n, 9n)).wait()
  expect((await readPower(snapshot, [account(1)])).get(account(1))).toEqual(ok(0n))
  expect(await readUncountedVotes(snapshot, account(1))).toBe(500n)
  expect([await hasPriorVotes(CHAIN, token), await hasPriorVotes(CHAIN, moody)]).toEqual([true, false])
  expect(await readUncountedVotes({ ...snapshot, token: moody }, account(1))).toBeUndefined()
})

test('so does a delegate of an ERC-5805 token, in a poll on balances only', async () => {
  const contract = await evm.deploy(BlockVotesToken)
  await (await contract.mint(evm.wallets[0].address, 9n)).wait()
  await (await contract.delegate(account(1))).wait()
  const snapshot = await takeSnapshot(CHAIN, String(contract.target), 'balance')
  expect(await readUncountedVotes(snapshot, account(1))).toBe(9n)
  expect(await readUncountedVotes({ ...snapshot, source: 'checkpoints' }, account(1))).toBeUndefined()
})

test.each([2_500_000, 6_000_000, 16_777_216])(
  'with %i gas, a reader can pay for its answer under EIP-8037',
  async (gas) => {
    const holders = Array.from({ length: 500 }, (_, i) => account(i))
    const call = { data: encodePowerReader(moody, 'balanceOf', 0n, holders), gas: toQuantity(gas) }
    const { output, gasUsed } = await evm.provider.send('debug_traceCall', [call, 'latest', { tracer: 'callTracer' }])
    const bytes = (output.length - 2) / 2
    expect(bytes).toBeGreaterThan(160)
    // The local EVM has charged 200 a byte, and nothing like 183,600 for the account.
    expect(Number(gasUsed) + bytes * (1530 - 200) + 183_600).toBeLessThan(gas)
  },
)

describe('old state', () => {
  const minutes = (count: number) => count * 60_000
  /** Keeps the state of the last 100 blocks, which is 20 minutes. */
  const pruned = (refusal) =>
    scriptedRpc(async (call) => {
      const isOld = call.method === 'eth_call' && Number(call.params[1]) < (await evm.provider.getBlockNumber()) - 100
      return isOld ? refusal(call) : forward(evm.url, call)
    })

  beforeAll(() => evm.provider.send('anvil_mine', [400, 12]))

  test.each([
    ['says so', () => ({ error: { code: -32000, message: 'missing trie node' } })],
    ['wants payment', () => ({ status: 403, body: 'Archive requests require a personal token' })],
    ['answers from the head', (call) => forward(evm.url, { ...call, params: [call.params[0], 'latest'] })],
  ])('is missed when a pruned RPC %s, and found on the next RPC', async (_, refusal) => {
    const { url } = await pruned(refusal)
    useRpcs([url])
    expect(await keepsOldState(CHAIN, minutes(15))).toEqual(ok(true))
    expect(await keepsOldState(CHAIN, minutes(21))).toEqual(ok(false))
    expect(await keepsOldState(CHAIN, minutes(100_000))).toEqual(ok(false))
    useRpcs([url, evm.url])
    expect(await keepsOldState(CHAIN, minutes(30))).toEqual(ok(true))
  })

  test('is unknown when no RPC answers', async () => {
    useRpcs([(await down()).url])
    expect(await keepsOldState(CHAIN, minutes(30))).toMatchObject({ known: false, faults: ['down'] })
  })
})
