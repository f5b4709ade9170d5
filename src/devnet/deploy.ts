import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import {
  Contract,
  dataSlice,
  getAddress,
  id,
  JsonRpcProvider,
  JsonRpcSigner,
  parseEther,
  toQuantity,
  type TransactionResponse,
} from 'ethers'
import { registryDeployment } from '../contracts/community/deployments.ts'
import { distributorAddress, factories, newestFactory } from '../contracts/factories.ts'
import { abi as distributorAbi } from '../contracts/generated/Distributor.ts'
import { abi as factoryAbi } from '../contracts/generated/SpaceFactory.ts'
import { abi as tokenAbi } from '../contracts/generated/SpaceToken.ts'
import { deployments } from '../contracts/v2/deployments.ts'

export interface Samples {
  token: string
  factory: string
}

interface Space {
  token: string
  governor: string
}

/** Nobody has its key. The faucet sends from here so as to leave the ten accounts' balances and nonces alone. */
const faucetAddress = getAddress(dataSlice(id('Hustings faucet'), 12))
const handOutId = id('Hustings samples')

/** Not estimated: a transfer costs more if it is mined in a later second than the one it was estimated in. */
const transferGas = { gasLimit: 3_000_000 }

export const sampleToken = {
  name: 'Sample Token',
  symbol: 'SAMPLE',
  decimals: 18,
  supply: parseEther('1000000'),
  mintable: false,
  cap: 0,
}
export const sampleGovernor = {
  votingPeriod: 600,
  executionDelay: 60,
  quorumBps: 400,
  proposalThreshold: parseEther('1'),
}

export async function withChain<T>(chainUrl: string, work: (provider: JsonRpcProvider) => Promise<T>): Promise<T> {
  const provider = new JsonRpcProvider(chainUrl, undefined, {
    cacheTimeout: -1,
    batchStallTime: 0,
    staticNetwork: true,
  })
  provider.pollingInterval = 50
  try {
    return await work(provider)
  } finally {
    provider.destroy()
  }
}

export async function mined(sending: Promise<TransactionResponse>): Promise<void> {
  const response = await sending
  // `wait` looks again only at the next block, and would miss a transaction that is mined just after its first look.
  while (!(await response.provider.getTransactionReceipt(response.hash))) await setTimeout(20)
  await response.wait()
}

/** A chain that an earlier release made keeps its sample space, whichever factory that came from. */
async function findSpace(creator: JsonRpcSigner): Promise<Space | undefined> {
  for (const { address } of factories) {
    if ((await creator.provider.getCode(address)) === '0x') continue
    const spacesOf = new Contract(address, factoryAbi, creator).getFunction('spacesOf')
    const [spaces] = (await spacesOf(creator.address, 0, 1)) as [Space[]]
    if (spaces.length > 0) return spaces[0]
  }
  return undefined
}

async function ensureSpace(creator: JsonRpcSigner): Promise<Space> {
  const factory = new Contract(newestFactory.address, factoryAbi, creator)
  if (!(await findSpace(creator))) await mined(factory.getFunction('createSpace').send(sampleToken, sampleGovernor))
  const space = await findSpace(creator)
  if (!space) throw new Error('The factory does not list the sample token that it made.')
  return space
}

/** The distributor remembers the batch, so a start that was cut short is finished and none is repeated. */
async function handOut(creator: JsonRpcSigner, holders: string[], { token, governor }: Space): Promise<void> {
  const distributor = new Contract(distributorAddress, distributorAbi, creator)
  const [sent] = (await distributor.getFunction('sent')(creator.address, [handOutId])) as boolean[]
  if (sent) return
  const recipients = [governor, faucetAddress, ...holders]
  const amounts = ['100000', '300000', ...holders.map(() => '10000')].map((amount) => parseEther(amount))
  const total = amounts.reduce((sum, amount) => sum + amount)
  const { provider } = creator
  await provider.send('anvil_setBalance', [governor, toQuantity(parseEther('10'))])
  await mined(new Contract(token, tokenAbi, creator).getFunction('approve').send(distributor.target, total))
  await mined(distributor.getFunction('distribute').send(token, handOutId, recipients, amounts, transferGas))
  // Checkpoints can be read only from a later second than their own.
  const latest = await provider.getBlock('latest')
  await provider.send('evm_mine', [Math.max((latest?.timestamp ?? 0) + 1, Math.floor(Date.now() / 1000))])
}

/**
 * Gives the local chain whatever it lacks of the factory, the distributor, the registry and a sample space. The chain is the
 * record: a changed contract has a new address, and is deployed afresh. The addresses are left in `samples.json`.
 */
export function deploySamples(chainUrl: string, dataDir: string): Promise<Samples> {
  return withChain(chainUrl, async (provider) => {
    const [creator, ...others] = await provider.listAccounts()
    if (!creator) throw new Error(`The chain at ${chainUrl} has no unlocked account to deploy from.`)
    for (const { address, to, data } of [...deployments, registryDeployment]) {
      if ((await provider.getCode(address)) === '0x') await mined(creator.sendTransaction({ to, data }))
    }
    const space = await ensureSpace(creator)
    const holders = others.map(({ address }) => address).filter((address) => address !== faucetAddress)
    await handOut(creator, holders, space)

    const samples = { token: space.token, factory: newestFactory.address }
    const record = { version: 1, ...samples, governor: space.governor, distributor: distributorAddress }
    await mkdir(dataDir, { recursive: true })
    await writeFile(join(dataDir, 'samples.json'), `${JSON.stringify(record, null, 2)}\n`)
    return samples
  })
}

/** Sends 10 ETH and 1,000 sample tokens. */
export async function faucet(chainUrl: string, samples: Samples, address: string): Promise<void> {
  const to = getAddress(address)
  await withChain(chainUrl, async (provider) => {
    await provider.send('anvil_impersonateAccount', [faucetAddress])
    await provider.send('anvil_setBalance', [faucetAddress, toQuantity(parseEther('1000000'))])
    const source = new JsonRpcSigner(provider, faucetAddress)
    await mined(source.sendTransaction({ to, value: parseEther('10') }))
    await mined(
      new Contract(samples.token, tokenAbi, source).getFunction('transfer').send(to, parseEther('1000'), transferGas),
    )
  })
}
