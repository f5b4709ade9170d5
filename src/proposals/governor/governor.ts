import { chainName } from '../../chain/chains.ts'
import { deployedFactories, listOfficialGovernors } from '../../chain/factory/official-governor.ts'
import { readHeader } from '../../chain/rpc/block-header.ts'
import { RevertError, withRpc } from '../../chain/rpc/client.ts'
import { readContract } from '../../chain/rpc/read-contract.ts'
import { readToken, type Token } from '../../chain/token/token.ts'
import { factories, factoryV2 } from '../../contracts/factories.ts'
import type { GovernorSettings } from '../rules/governor-form.ts'

/** What a factory records about a governor that it made. */
export interface GovernorEntry {
  address: string
  creator: string
  /** Made together with its token, or the successor of one that was. Anybody can make one that is not. */
  official: boolean
}

/** What never changes about a governor. */
interface Origin extends GovernorEntry {
  /** That of the factory that made it. */
  version: number
  tokenAddress: string
}

/** A voting contract that a released factory made, as it was when it was read. */
export interface Governor extends Origin {
  chainId: number
  token: Token
  /** Version 1 has no extension, and gives 0. In version 2 a proposal can change the others. */
  settings: GovernorSettings
  /** How long a tick of its clock takes. For blocks, an average of the recent past. */
  tickMs: number
  /** How many ticks the contract takes for a day. Version 1 does not count days. */
  ticksPerDay?: number
  /** For version 1, on a chain that has version 2: where its successor is, or would be. */
  move?: { successor: string; done: boolean }
}

type Entry = [governor: string, token: string, creator: string, official: boolean]

const entry = '(address, address, address, bool)'
const origins = new Map<string, Promise<Origin>>()

/** Throws unless a released factory made the governor: any contract can answer like one. */
export function readOrigin(chainId: number, address: string): Promise<Origin> {
  const key = `${chainId}/${address}`
  let origin = origins.get(key)
  if (!origin) {
    origin = askFactories(chainId, address)
    origins.set(key, origin)
    origin.catch(() => origins.delete(key))
  }
  return origin
}

async function askFactories(chainId: number, address: string): Promise<Origin> {
  const deployed = await deployedFactories(chainId)
  for (const { version, address: factory } of factories.toReversed()) {
    if (!deployed.includes(factory.toLowerCase())) continue
    const signature = `governorEntry(address) returns (${entry})`
    const [, tokenAddress, creator, official] = await readContract<Entry>(chainId, factory, signature, [address])
    if (BigInt(tokenAddress) !== 0n) return { address, version, tokenAddress, creator, official }
  }
  throw new Error(`This address is not a voting contract that Hustings made on ${chainName(chainId)}. Check the link.`)
}

/** Throws as `readOrigin` does. */
export async function readGovernor(chainId: number, address: string): Promise<Governor> {
  const origin = await readOrigin(chainId, address)
  const isFirstVersion = origin.version === 1
  const number = (name: string): Promise<bigint> => readContract(chainId, address, `${name}() returns (uint256)`)
  const [token, period, delay, quorum, proposalThreshold, extension, ticksPerDay, move] = await Promise.all([
    readToken(chainId, origin.tokenAddress),
    number('votingPeriod'),
    number('executionDelay'),
    number('quorumNumerator'),
    number('proposalThreshold'),
    isFirstVersion ? 0 : number('lateQuorumVoteExtension'),
    isFirstVersion ? undefined : number('ticksPerDay').then(Number),
    isFirstVersion ? readMove(chainId, address) : undefined,
  ])
  const settings = {
    votingPeriod: Number(period),
    executionDelay: Number(delay),
    voteExtension: Number(extension),
    quorumBps: Number(quorum),
    proposalThreshold,
  }
  const tickMs = token.clock === 'timestamp' ? 1000 : await readBlockTime(chainId)
  return { ...origin, chainId, token, settings, tickMs, ticksPerDay, move }
}

/** A token's official governor, and then the one from which that has moved. An outside token has none. */
export async function readOfficialGovernors({ chainId, address }: Token): Promise<Governor[]> {
  return Promise.all((await listOfficialGovernors(chainId, address)).map((one) => readGovernor(chainId, one)))
}

async function readMove(chainId: number, governor: string): Promise<Governor['move']> {
  const ask = (name: string): Promise<string> =>
    readContract(chainId, factoryV2, `${name}(address) returns (address)`, [governor])
  try {
    const [successor, made] = await Promise.all([ask('successorAddress'), ask('successorOf')])
    return { successor, done: made === successor }
  } catch (error) {
    // Neither function can revert, so the chain lacks the factory.
    if (error instanceof RevertError) return undefined
    throw error
  }
}

/** In milliseconds, as a contract counts blocks. */
export function readBlockTime(chainId: number): Promise<number> {
  return withRpc(chainId, async (rpc) => {
    const head = await readHeader(rpc, 'latest')
    // The genesis block often has no real date.
    const earlier = await readHeader(rpc, Math.max(1, head.number - 1000))
    const blocks = Math.max(1, Number(head.evmNumber - earlier.evmNumber))
    return Math.max(100, (1000 * Number(head.timestamp - earlier.timestamp)) / blocks)
  })
}

/** The oldest `limit` governors of a token from each factory, and how many there are in all. */
export async function listGovernors(
  { chainId, address }: Token,
  limit: number,
): Promise<{ entries: GovernorEntry[]; total: number }> {
  const signature = `governorsOf(address, uint256, uint256) returns (${entry}[], uint256)`
  const pages = await Promise.all(
    (await deployedFactories(chainId)).map((factory) =>
      readContract<[Entry[], bigint]>(chainId, factory, signature, [address, 0, limit]),
    ),
  )
  return {
    entries: pages.flatMap(([page]) => page.map(([address, , creator, official]) => ({ address, creator, official }))),
    total: pages.reduce((sum, [, total]) => sum + Number(total), 0),
  }
}

/** The power with which an account could propose in the latest block. */
export async function readProposingPower({ chainId, address }: Governor, account: string): Promise<bigint> {
  const clock = await readContract<bigint>(chainId, address, 'clock() returns (uint48)')
  return readContract(chainId, address, 'getVotes(address, uint256) returns (uint256)', [account, clock - 1n])
}
