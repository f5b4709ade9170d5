import { ContractFactory, getBytes, id, JsonRpcProvider, Wallet } from 'ethers'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import * as ClockedToken from '../../contracts/generated/ClockedToken.ts'
import * as OwnedWallet from '../../contracts/generated/OwnedWallet.ts'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import { startDevnet, type Devnet } from '../../devnet/index.ts'
import { checkContractSignatures } from '../signatures/erc1271.ts'
import { readPower } from '../power/power.ts'
import { ok } from './read-result.ts'
import { checkSnapshot, takeSnapshot, type Snapshot } from '../power/snapshot.ts'
import { account, CHAIN, useRpcs } from '../testing/network.ts'

let devnet: Devnet
let provider: JsonRpcProvider
let balances: Snapshot
let votes: Snapshot
let contractWallet: string
let visits = 0
const holder = account(1)
const owner = new Wallet(id('owner'))
const because = (cause: RegExp) => ({ known: false, cause: expect.stringMatching(cause), faults: expect.any(Array) })
const power = async (snapshot = balances) => (await readPower(snapshot, [holder])).get(holder)

/** New URLs for the same RPCs, so that one test's penalties do not steer the next. */
const visit = () => useRpcs(devnet.config.chains[0].rpcs.map((url) => `${url}/${visits++}`))

async function fault(rpc: string, setting: string) {
  const [on, off] =
    setting === 'down'
      ? [`service ${rpc} off`, `service ${rpc} on`]
      : [`fault ${rpc} ${setting}`, `fault ${rpc} ${setting.split(' ')[0]} off`]
  await devnet.command(on)
  const end = async () => void (await devnet.command(off))
  onTestFinished(end)
  visit()
  return end
}

beforeAll(async () => {
  devnet = await startDevnet({ only: ['rpc1', 'rpc2'] })
  provider = new JsonRpcProvider(devnet.chainUrl, CHAIN, { staticNetwork: true, cacheTimeout: -1, pollingInterval: 25 })
  const signer = await provider.getSigner(3)
  const deploy = async ({ abi, bytecode }, ...args) =>
    (await new ContractFactory(abi, bytecode, signer).deploy(...args)).waitForDeployment()
  const token = await deploy(PlainToken, 'Plain', 'PLN', 18)
  const clocked = await deploy(ClockedToken, 0)
  contractWallet = (await deploy(OwnedWallet, owner.address)).target.toLowerCase()
  await (await token.mint(holder, 7n)).wait()
  visit()
  balances = await takeSnapshot(CHAIN, token.target.toLowerCase(), 'balance')
  votes = await takeSnapshot(CHAIN, clocked.target.toLowerCase(), 'checkpoints')
  await provider.send('evm_increaseTime', [2])
  await (await token.mint(holder, 100n)).wait()
})

afterAll(async () => {
  provider.destroy()
  await devnet.stop()
})

test.each([
  ['down', /down/],
  ['wrong-chain on', /wrong chain/],
  ['pruned on', /pruned/],
  ['ignore-block-tag on', /ignores the block/],
  ['behind 100000', /behind/],
  ['response-limit 300', /size limit/],
])('%s: the next RPC answers; with none left power is unknown, until one recovers', async (setting, cause) => {
  await fault('rpc1', setting)
  expect(await power()).toEqual(ok(7n))
  const end = await fault('rpc2', setting)
  expect(await power()).toEqual(because(cause))
  await end()
  expect(await power()).toEqual(ok(7n))
})

test.each(['response-limit 9000', 'rate-limit 2', 'batch-limit 1'])(
  '%s on every RPC loses no holder',
  async (setting) => {
    await fault('rpc1', setting)
    await fault('rpc2', setting)
    const holders = Array.from({ length: 3000 }, (_, i) => account(i))
    const powers = await readPower(balances, holders)
    expect([...powers.values()]).toEqual(holders.map((other) => ok(other === holder ? 7n : 0n)))
  },
)

test('checkpoints and forged signatures need no old state', async () => {
  await fault('rpc1', 'pruned on')
  await fault('rpc2', 'pruned on')
  expect((await checkSnapshot(votes)).known).toBe(true)
  expect(await power(votes)).toEqual(ok(votes.timepoint))

  const digest = id('ballot')
  const signature = getBytes(owner.signingKey.sign(digest).serialized)
  const claims = [holder, contractWallet].map((signer) => ({ signer, digest, signature }))
  expect(await checkContractSignatures(balances, claims)).toEqual([ok(false), because(/pruned/)])

  useRpcs(devnet.config.chains[0].rpcs, { confirmations: 1 })
  const snapshot = await takeSnapshot(CHAIN, votes.token, 'checkpoints')
  expect(snapshot.timepoint).toBe(BigInt((await provider.getBlock(snapshot.block))!.timestamp))
})

test('an RPC that has not seen a wallet does not call its signature forged', async () => {
  await fault('rpc1', 'behind 100000')
  await fault('rpc2', 'behind 100000')
  const claim = { signer: contractWallet, digest: id('ballot'), signature: new Uint8Array(65) }
  expect(await checkContractSignatures(balances, [claim])).toEqual([because(/behind/)])
  expect(await checkSnapshot(balances)).toEqual(because(/behind/))
})

test('a reorganised block is named as the cause', async () => {
  visit()
  const signer = await provider.getSigner(3)
  const { blockNumber, blockHash } = (await (await signer.sendTransaction({ to: holder })).wait())!
  const snapshot = { ...balances, block: blockNumber, blockHash }
  await provider.send('anvil_mine', [1])
  expect(await power(snapshot)).toEqual(ok(107n))
  await devnet.command(`chain reorg ${(await provider.getBlockNumber()) - blockNumber + 1}`)
  expect(await checkSnapshot(snapshot)).toEqual(because(/reorganised/))
  expect(await power(snapshot)).toEqual(because(/reorganised/))
})
