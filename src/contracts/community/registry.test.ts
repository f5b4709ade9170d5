import { Contract, id, Interface, ZeroAddress } from 'ethers'
import { afterAll, beforeAll, expect, test } from 'vitest'
import * as PlainToken from '../generated/PlainToken.ts'
import { abi } from '../generated/SpaceRegistry.ts'
import * as OwnedWallet from '../generated/OwnedWallet.ts'
import { startEvm, type Evm } from '../testing/evm.ts'
import { createSpace, deployContracts, mined, passProposal } from '../testing/spaces.ts'
import { registryDeployment } from './deployments.ts'
import { registryAddress, registryFunctions } from './registry.ts'

let evm: Evm
let registry: Contract
const as = (index: number) => registry.connect(evm.wallets[index]) as Contract
const addressOf = (index: number) => evm.wallets[index].address
const details = {
  description: 'A club',
  links: ['https://club.example/'],
  channels: ['general'],
  minPower: 5n,
  authors: [],
}
const roles = (admins: string[], moderators: string[] = [], upheld: string[] = []) => ({ admins, moderators, upheld })
const refusal = (call: Promise<unknown>) =>
  call.then(
    () => 'not refused',
    ({ data }) => registry.interface.parseError(data)?.name,
  )
const standing = async (token: unknown, sponsor = ZeroAddress) => {
  const { saved, basis, roles } = await registry.profileOf(token, sponsor)
  return [saved, ['none', 'creator', 'governor', 'owner', 'sponsor'][Number(basis)], ...roles.admins]
}
const deploy = async (...args: Parameters<Evm['deploy']>) => (await evm.deploy(...args)).target

beforeAll(async () => {
  evm = await startEvm()
  await deployContracts(evm)
  await mined(evm.wallets[0].sendTransaction({ to: registryDeployment.to, data: registryDeployment.data }))
  registry = new Contract(registryAddress, abi, evm.wallets[0])
})
afterAll(() => evm.stop())

test('the address and the signatures that the page uses are the contract’s', () => {
  expect(registryDeployment.address.toLowerCase()).toBe(registryAddress)
  new Interface(registryFunctions).forEachFunction(({ selector }) =>
    expect(registry.interface.hasFunction(selector)).toBe(true),
  )
})

test.each([1, 2] as const)(
  'the creator of a version %i token is its admin, until a proposal says otherwise',
  async (version) => {
    const { token, governor } = await createSpace(evm, { mintable: true }, {}, version)
    expect(await standing(token)).toEqual([false, 'creator', addressOf(0)])
    expect(await refusal(as(1).setProfile(token, ZeroAddress, details, '0x'))).toBe('NotAdmin')
    await mined(registry.setRoles(token, ZeroAddress, roles([addressOf(0)], [addressOf(1)])))
    expect(await refusal(as(1).setRoles(token, ZeroAddress, roles([addressOf(1)])))).toBe('NotAdmin')
    // The creator is the token's owner too, and that gives no way back.
    expect(await refusal(registry.replaceAdmins(token, [addressOf(0)]))).toBe('NotGovernorOrOwner')

    const data = registry.interface.encodeFunctionData('replaceAdmins', [token.target, [addressOf(2)]])
    const { call } = await passProposal(evm, governor, [[registryAddress, 0n, data]])
    await mined(governor.execute(...call))
    expect(await standing(token)).toEqual([true, 'governor', addressOf(2)])
    expect(await refusal(registry.setProfile(token, ZeroAddress, details, '0x'))).toBe('NotAdmin')
  },
)

test('an outside token is claimed by its owner, and a sponsor’s profile is apart from its own', async () => {
  const [owned, plain] = [await deploy(OwnedWallet, addressOf(3)), await deploy(PlainToken, 'Plain', 'PLN', 18)]
  expect(await refusal(as(4).replaceAdmins(owned, [addressOf(4)]))).toBe('NotGovernorOrOwner')
  expect(await refusal(as(4).replaceAdmins(plain, [addressOf(4)]))).toBe('NotGovernorOrOwner')
  await mined(as(3).replaceAdmins(owned, [addressOf(3)]))
  expect(await standing(owned)).toEqual([true, 'owner', addressOf(3)])

  await mined(as(4).setProfile(plain, addressOf(4), details, '0x'))
  expect([await standing(plain, addressOf(4)), await standing(plain)]).toEqual([
    [true, 'sponsor', addressOf(4)],
    [false, 'none'],
  ])
  expect(await refusal(as(3).setProfile(plain, addressOf(4), details, '0x'))).toBe('NotAdmin')
})

test('a profile comes back whole, and each limit holds', async () => {
  const { token } = await createSpace(evm)
  const logo = `0x${'ef'.repeat(8192)}`
  const save = (change: object, picture = logo) =>
    registry.setProfile(token, ZeroAddress, { ...details, ...change }, picture)
  const [first, second] = [await mined(save({})), await mined(save({ description: 'Our club' }))]
  expect(second.gasUsed).toBeLessThan(first.gasUsed / 3n)
  const read = await registry.profileOf(token, ZeroAddress)
  expect([read.logo, read.details.description, [...read.details.links], read.details.minPower]).toEqual([
    logo,
    'Our club',
    details.links,
    5n,
  ])

  const many = (count: number, value = addressOf(0)) => Array(count).fill(value)
  const setRoles = (...lists: Parameters<typeof roles>) => registry.setRoles(token, ZeroAddress, roles(...lists))
  const refusals = [
    save({}, `${logo}00`),
    save({ description: 'a'.repeat(4001) }),
    save({ links: many(6) }),
    save({ links: ['a'.repeat(201)] }),
    save({ channels: many(11) }),
    save({ channels: ['a'.repeat(121)] }),
    save({ authors: many(51) }),
    setRoles(many(11)),
    setRoles(many(1), many(21)),
    setRoles(many(1), [], many(101, id('act'))),
    setRoles([]),
  ].map(refusal)
  expect(await Promise.all(refusals)).toEqual([...many(10, 'OverLimit'), 'NoAdmin'])
})

test('a directory is its writer’s alone, and has each space once', async () => {
  for (const chainId of [1, 10, 1]) await mined(as(5).listSpace(chainId, addressOf(9)))
  await mined(as(6).unlistSpace(10, addressOf(9)))
  await mined(as(5).unlistSpace(1, addressOf(9)))
  expect((await registry.directoryOf(addressOf(5))).toArray(true)).toEqual([[10n, addressOf(9)]])
})
