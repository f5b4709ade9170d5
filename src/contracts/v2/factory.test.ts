import { Contract, dataLength, ZeroAddress } from 'ethers'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { distributorAddress, newestFactory } from '../factories.ts'
import * as BlockVotesToken from '../generated/BlockVotesToken.ts'
import * as PlainToken from '../generated/PlainToken.ts'
import * as SpaceFactory from '../generated/SpaceFactory.ts'
import * as SpaceGovernorV2 from '../generated/SpaceGovernorV2.ts'
import { startEvm, type Evm } from '../testing/evm.ts'
import { createGovernor, createSpace, deployContracts, governorSettings, keyOf, mined } from '../testing/spaces.ts'
import { passProposal, refusal, tokenSettings } from '../testing/spaces.ts'
import { deployments } from './deployments.ts'

const day = 86_400
let evm: Evm
let factory: Contract
beforeAll(async () => {
  evm = await startEvm()
  factory = (await deployContracts(evm)).factory
})
afterAll(() => evm.stop())

const moveAction = (rules = {}) => [
  factory.target,
  0n,
  factory.interface.encodeFunctionData('moveFromVersion1', [{ ...governorSettings, ...rules }, 7200]),
]

test('the listed addresses are those of the compiled contracts', () => {
  expect([newestFactory.address, distributorAddress]).toEqual(deployments.slice(2).map(({ address }) => address))
})

test('anyone deploys part by part, each within the limits of today and of EIP-8037, and the factory not too soon', async () => {
  const other = await startEvm(['--chain-id', '10', '--hardfork', 'cancun'])
  onTestFinished(() => other.stop())
  await expect(other.provider.call({ to: deployments[2].to, data: deployments[2].data })).rejects.toThrow()
  for (const [index, { address, to, data }] of deployments.entries()) {
    const { gasUsed } = await mined(other.wallets[index].sendTransaction({ to, data, gasLimit: 16_777_216 }))
    const code = await other.provider.getCode(address)

    expect(dataLength(code)).toBeGreaterThan(1000)
    expect(dataLength(code)).toBeLessThanOrEqual(24_576)
    // A byte of code costs 1,530 gas and an account 183,600, and geth estimates up to 50 million.
    expect(Number(gasUsed) + dataLength(code) * 1530 + 183_600).toBeLessThan(50_000_000)
  }
})

test('a token’s creator and official governor are known, with or without version 1 on the chain', async () => {
  const [creator, stranger] = evm.wallets
  const { token, governor } = await createSpace(evm)
  const second = await createGovernor(evm, token, {}, stranger)
  const outside = await evm.deploy(BlockVotesToken)
  await createGovernor(evm, outside, {}, stranger)
  for (const withVersion1 of [false, true]) {
    if (withVersion1) await deployContracts(evm, 1)
    expect([await factory.creatorOf(token), await factory.officialGovernor(token)]).toEqual([
      creator.address,
      governor.target,
    ])
    expect([await factory.creatorOf(outside), await factory.officialGovernor(outside)]).toEqual([
      ZeroAddress,
      ZeroAddress,
    ])
  }
  expect((await factory.governorsOf(token, 1, 10)).toArray(true)).toEqual([
    [[second.target, token.target, stranger.address, false]],
    2n,
  ])
  expect((await factory.spacesOf(creator, 0, 1)).toArray(true)).toEqual([[[token.target, governor.target]], 1n])
  expect((await factory.spacesOf(creator, 9, 1)).toArray(true)).toEqual([[], 1n])
})

test('version 1’s call to make a space still works, and chooses an extension', async () => {
  const old = new Contract(factory.target, SpaceFactory.abi, evm.wallets[2])
  await mined(old.createSpace(tokenSettings, governorSettings))
  const [[{ governor }]] = await old.spacesOf(evm.wallets[2], 0, 1)
  expect(await new Contract(governor, SpaceGovernorV2.abi, evm.provider).lateQuorumVoteExtension()).toBe(17_280n)
})

test('a governor needs a voting token and rules within the bounds', async () => {
  const { token } = await createSpace(evm)
  for (const unfit of [await evm.deploy(PlainToken, 'Plain', 'P', 18), keyOf(1).address, ZeroAddress]) {
    expect(await refusal(createGovernor(evm, unfit))).toBe('NotVotingToken')
  }
  for (const rules of [
    { votingPeriod: 59 },
    { votingPeriod: 90 * day + 1 },
    { executionDelay: 30 * day + 1 },
    { voteExtension: 59 },
    { voteExtension: 7 * day + 1 },
    { quorumBps: 5001 },
  ]) {
    expect(await refusal(createGovernor(evm, token, rules))).toBe('RuleOutOfBounds')
  }
  expect(await refusal(createGovernor(evm, await evm.deploy(BlockVotesToken), { ticksPerDay: 0 }))).toBe(
    'RuleOutOfBounds',
  )
  expect(await refusal(createSpace(evm, {}, { proposalThreshold: 1001 }))).toBe('ThresholdAboveCap')
})

test('neither a clone nor a template can be initialised again', async () => {
  const { token, governor } = await createSpace(evm)
  for (const address of [token.target, await factory.tokenImplementation()]) {
    expect(await refusal(token.attach(address).initialize(tokenSettings, evm.wallets[1]))).toBe('InvalidInitialization')
  }
  for (const address of [governor.target, await factory.governorImplementation()]) {
    expect(await refusal(governor.attach(address).initialize(token, governorSettings, 7200, false))).toBe(
      'AlreadyInitialized',
    )
  }
})

test('one proposal moves a version 1 treasury and its standing, once', async () => {
  const { token, governor } = await createSpace(evm, {}, {}, 1)
  await mined(token.transfer(governor, 100))
  const successor = await factory.successorAddress(governor)
  expect([await factory.officialGovernor(token), await factory.successorOf(governor)]).toEqual([
    governor.target,
    ZeroAddress,
  ])
  expect(await factory.creatorOf(token)).toBe(evm.wallets[0].address)
  expect(await refusal(factory.moveFromVersion1(governorSettings, 7200))).toBe('NotVersion1Governor')
  // A stranger's governor that is listed first must not hide the successor.
  await createGovernor(evm, token, {}, evm.wallets[1])

  const stale = await passProposal(evm, governor, [moveAction({ quorumBps: 0 })])
  const send = [token.target, 0n, token.interface.encodeFunctionData('transfer', [successor, 100])]
  await mined(governor.execute(...(await passProposal(evm, governor, [moveAction(), send])).call))
  expect([await factory.officialGovernor(token), await factory.successorOf(governor)]).toEqual([successor, successor])
  expect([await factory.creatorOf(token), await token.balanceOf(successor)]).toEqual([evm.wallets[0].address, 100n])
  expect(await refusal(governor.execute(...stale.call))).toBe('AlreadyMoved')
})

test('a governor that was not official gains no standing by moving', async () => {
  const { token, governor } = await createSpace(evm, {}, {}, 1)
  const rival = await createGovernor(evm, token, {}, evm.wallets[0], 1)
  await mined(rival.execute(...(await passProposal(evm, rival, [moveAction()])).call))
  expect((await factory.governorEntry(await factory.successorOf(rival))).toObject()).toMatchObject({
    token: token.target,
    official: false,
  })
  expect(await factory.officialGovernor(token)).toBe(governor.target)
})
