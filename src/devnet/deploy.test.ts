import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Contract, parseEther } from 'ethers'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { newestFactory } from '../contracts/factories.ts'
import { abi } from '../contracts/generated/SpaceToken.ts'
import { startEvm, type Evm } from '../contracts/testing/evm.ts'
import { createSpace, deployContracts, keyOf } from '../contracts/testing/spaces.ts'
import { deploySamples, faucet, type Samples } from './deploy.ts'

let evm: Evm
let folder: string
let samples: Samples
let token: Contract
beforeAll(async () => {
  evm = await startEvm()
  folder = await mkdtemp(join(tmpdir(), 'hustings-'))
  samples = await deploySamples(evm.url, folder)
  token = new Contract(samples.token, abi, evm.provider)
})
afterAll(async () => {
  await evm.stop()
  await rm(folder, { recursive: true })
})

test('every account has power at once, and the treasury has funds', async () => {
  expect(samples.factory).toBe(newestFactory.address)
  const past = (await token.clock()) - 1n
  const powers = await Promise.all(evm.wallets.map((wallet) => token.getPastVotes(wallet, past)))
  expect(powers).toEqual([parseEther('510000'), ...Array(9).fill(parseEther('10000'))])
  const treasury = await (await deployContracts(evm)).factory.officialGovernor(token)
  expect([await evm.provider.getBalance(treasury), await token.balanceOf(treasury)]).toEqual([
    parseEther('10'),
    parseEther('100000'),
  ])
})

test('a second start changes nothing', async () => {
  const before = await evm.provider.getBlockNumber()
  expect(await deploySamples(evm.url, folder)).toEqual(samples)
  expect(await evm.provider.getBlockNumber()).toBe(before)
})

test('the faucet serves several requests at once', async () => {
  const { address } = keyOf('newcomer')
  await Promise.all([1, 2, 3].map(() => faucet(evm.url, samples, address)))
  expect([await evm.provider.getBalance(address), await token.balanceOf(address)]).toEqual([
    parseEther('30'),
    parseEther('3000'),
  ])
})

test('a chain with a sample space of version 1 keeps it, and gains the newest factory', async () => {
  const old = await startEvm()
  onTestFinished(() => old.stop())
  const { token } = await createSpace(old, { supply: parseEther('1000000') }, {}, 1)
  expect(await deploySamples(old.url, folder)).toEqual({ token: token.target, factory: newestFactory.address })
  expect(await old.provider.getCode(newestFactory.address)).not.toBe('0x')
})
