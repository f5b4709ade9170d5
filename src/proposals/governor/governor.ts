import { chainName } from '../../chain/chains.ts'
import { readContract } from '../../chain/rpc/read-contract.ts'
import { readHeader } from '../../chain/rpc/block-header.ts'
import { deployedFactories } from '../../chain/factory/official-governor.ts'
import { withRpc } from '../../chain/rpc/client.ts'
import { readToken, type Token } from '../../chain/token/token.ts'
import type { GovernorSettings } from '../rules/governor-form.ts'

/** What a factory records about a governor that it made. */
export interface GovernorEntry {
  address: string
  creator: string
  /** Made together with its token. Anybody can make one that is not. */
  official: boolean
}

/** A voting contract that a released factory made. Nothing here ever changes. */
export interface Governor extends GovernorEntry {
  chainId: number
  token: Token
  settings: GovernorSettings
  /** How long a tick of its clock takes. For blocks, an average of the recent past. */
  tickMs: number
}

type Entry = [governor: string, token: string, creator: string, official: boolean]

const entry = '(address, address, address, bool)'
const governors = new Map<string, Promise<Governor>>()

/** Throws unless a released factory made the governor: any contract can answer like one. */
export function readGovernor(chainId: number, address: string): Promise<Governor> {
  const key = `${chainId}/${address}`
  let governor = governors.get(key)
  if (!governor) {
    governors.set(key, (governor = describe(chainId, address)))
    governor.catch(() => governors.delete(key))
  }
  return governor
}

async function describe(chainId: number, address: string): Promise<Governor> {
  const entries = await Promise.all(
    (await deployedFactories(chainId)).map((factory) =>
      readContract<Entry>(chainId, factory, `governorEntry(address) returns (${entry})`, [address]),
    ),
  )
  const found = entries.find(([, token]) => BigInt(token) !== 0n)
  if (!found) {
    throw new Error(
      `This address is not a voting contract that Hustings made on ${chainName(chainId)}. Check the link.`,
    )
  }
  const [, tokenAddress, creator, official] = found
  const number = (name: string): Promise<bigint> => readContract(chainId, address, `${name}() returns (uint256)`)
  const [token, period, delay, quorum, proposalThreshold] = await Promise.all([
    readToken(chainId, tokenAddress),
    number('votingPeriod'),
    number('executionDelay'),
    number('quorumNumerator'),
    number('proposalThreshold'),
  ])
  return {
    chainId,
    address,
    creator,
    official,
    token,
    settings: {
      votingPeriod: Number(period),
      executionDelay: Number(delay),
      quorumBps: Number(quorum),
      proposalThreshold,
    },
    tickMs: token.clock === 'timestamp' ? 1000 : await readBlockTime(chainId),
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
