import { concat, Contract, dataLength, getBytes, ZeroAddress } from 'ethers'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { deployments } from './deployments.ts'
import { distributorAddress, factories } from './factories.ts'
import * as BlockVotesToken from './generated/BlockVotesToken.ts'
import * as PlainToken from './generated/PlainToken.ts'
import { startEvm, type Evm } from './testing/evm.ts'
import { governorSettings, keyOf, mined, onVersion, refusal, tokenSettings } from './testing/spaces.ts'

// Version 2 has its own tests, in v2/.
const { createGovernor, createSpace, deployContracts } = onVersion(1)
let evm: Evm
let factory: Contract
beforeAll(async () => {
  evm = await startEvm()
  factory = (await deployContracts(evm)).factory
})
afterAll(() => evm.stop())

test('version 1 has the bytecode with which it was released', () => {
  // An address is a hash of the code, and the factory's code contains the token's and the governor's.
  const released = ['0x55D8ef76eF6953B684d935C0438e2c6A0940aaeB', '0xa9608A77120EbeFa88aCBB8560AEC1652001ed17']
  expect(deployments.map(({ address }) => address)).toEqual(released)
})

test('the listed addresses are those of the compiled contracts', () => {
  expect([factories[0].address, distributorAddress]).toEqual(deployments.map(({ address }) => address))
  expect(factories.map(({ version }) => version)).toEqual(factories.map((_, index) => index + 1))
})

test('anyone deploys to the same addresses on another chain, within the limits on size and gas', async () => {
  const other = await startEvm(['--chain-id', '10', '--hardfork', 'cancun'])
  try {
    for (const { address, to, data } of deployments) {
      expect(dataLength(data) - 32).toBeLessThanOrEqual(49_152)
      await mined(other.wallets[7].sendTransaction({ to, data, gasLimit: 16_777_216 }))
      expect(await other.provider.getCode(address)).toBe(await evm.provider.getCode(address))
    }
    for (const address of [
      factory.target,
      await factory.tokenImplementation(),
      await factory.governorImplementation(),
    ]) {
      const size = getBytes(await other.provider.getCode(address)).length
      expect(size).toBeGreaterThan(1000)
      expect(size).toBeLessThanOrEqual(24_576)
    }
  } finally {
    await other.stop()
  }
})

test('spaces are listed by creator, a page at a time', async () => {
  const creator = evm.wallets[5]
  const made = []
  for (let i = 0; i < 3; i++) {
    made.push([...(await factory.connect(creator).createSpace.staticCall(tokenSettings, governorSettings))])
    await createSpace(evm)
    await mined(factory.connect(creator).createSpace(tokenSettings, governorSettings))
  }
  const page = async (...args: unknown[]) => (await factory.spacesOf(...args)).toArray(true)
  expect(await page(creator, 0, 2)).toEqual([made.slice(0, 2), 3n])
  expect(await page(creator, 2, 2n ** 256n - 1n)).toEqual([made.slice(2), 3n])
  expect(await page(creator, 9, 2)).toEqual([[], 3n])
  expect(await page(evm.wallets[6], 0, 2)).toEqual([[], 0n])
})

test('only the governor made with a token is official', async () => {
  const [creator, stranger] = evm.wallets
  const { token, governor } = await createSpace(evm)
  const second = await createGovernor(evm, token, {}, stranger)
  expect(await factory.officialGovernor(token)).toBe(governor.target)
  expect((await factory.governorsOf(token, 0, 10)).toArray(true)).toEqual([
    [
      [governor.target, token.target, creator.address, true],
      [second.target, token.target, stranger.address, false],
    ],
    2n,
  ])
  expect((await factory.governorEntry(token)).token).toBe(ZeroAddress)

  const outside = await evm.deploy(BlockVotesToken)
  await createGovernor(evm, outside, {}, stranger)
  expect(await factory.officialGovernor(outside)).toBe(ZeroAddress)
})

test('a governor needs a voting token and workable settings', async () => {
  const { token } = await createSpace(evm)
  for (const unfit of [await evm.deploy(PlainToken, 'Plain', 'P', 18), keyOf(1).address, ZeroAddress]) {
    expect(await refusal(createGovernor(evm, unfit))).toBe('NotVotingToken')
  }
  expect(await refusal(createGovernor(evm, token, { votingPeriod: 0 }))).toBe('ZeroVotingPeriod')
  expect(await refusal(createGovernor(evm, token, { quorumBps: 10_001 }))).toBe('QuorumAboveWhole')
  expect(await refusal(createSpace(evm, {}, { proposalThreshold: 1001 }))).toBe('ThresholdAboveCap')
})

test('no clone or implementation can be initialised by a stranger, or again by the factory', async () => {
  const { token, governor } = await createSpace(evm)
  const stranger = evm.wallets[1]
  const cases = [
    [token, await factory.tokenImplementation(), [tokenSettings, stranger], 'InvalidInitialization'],
    [governor, await factory.governorImplementation(), [token, governorSettings], 'AlreadyInitialized'],
  ]
  for (const [clone, implementation, args, again] of cases) {
    const initialize = (address: string, from: string) =>
      refusal(new Contract(address, clone.interface, evm.provider).initialize.staticCall(...args, { from }))
    // A blank ERC-1167 clone that the stranger made.
    const data = concat([
      '0x3d602d80600a3d3981f3363d3d373d3d3d363d73',
      implementation,
      '0x5af43d82803e903d91602b57fd5bf3',
    ])
    const blank = (await mined(stranger.sendTransaction({ data }))).contractAddress
    for (const address of [clone.target, implementation, blank]) {
      expect(await initialize(address, stranger.address)).toBe('NotFactory')
    }
    for (const address of [clone.target, implementation]) expect(await initialize(address, factory.target)).toBe(again)
  }
})
