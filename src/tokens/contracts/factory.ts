import { id } from 'ethers/hash'
import { readContract } from '../../chain/rpc/read-contract.ts'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { deployedFactories } from '../../chain/factory/official-governor.ts'
import type { TrackedTransaction } from '../../chain/transactions/store.ts'
import { factories, newestFactory, rulesTuple } from '../../contracts/factories.ts'
import type { GovernorSettings } from '../../proposals/index.ts'
import { makeCall, type Call } from './calls.ts'
import type { TokenSettings } from '../rules/token-form.ts'

const createSpace = `createSpace(
  (string name, string symbol, uint8 decimals, uint256 supply, bool mintable, uint256 cap),
  ${rulesTuple})`
const spacesOf = 'spacesOf(address,uint256,uint256) returns ((address,address)[], uint256)'
const spaceCreated = id('SpaceCreated(address,address,address)')
const pageSize = 200
/** Bounds the work that an RPC can ask for by overstating the total. */
const maxListed = 5000

export function createSpaceCall(token: TokenSettings, governor: GovernorSettings): Call {
  return makeCall(newestFactory.address.toLowerCase(), createSpace, [token, governor])
}

/** The token that a confirmed transaction made. */
export function createdToken({ chainId, logs }: TrackedTransaction): TokenRef | undefined {
  const isFactory = (address: string): boolean => factories.some((one) => one.address.toLowerCase() === address)
  const topic = logs.find(({ address, topics }) => topics[0] === spaceCreated && isFactory(address))?.topics[2]
  return topic?.length === 66 ? { chainId, address: `0x${topic.slice(-40)}` } : undefined
}

/** The tokens that an account made with any version of the factory, newest first. */
export async function listCreated(chainId: number, creator: string): Promise<TokenRef[]> {
  const tokens: TokenRef[] = []
  for (const factory of await deployedFactories(chainId)) {
    for (let start = 0, total = 1; start < Math.min(total, maxListed); start += pageSize) {
      const args = [creator, start, pageSize]
      const [spaces, count] = await readContract<[[string, string][], bigint]>(chainId, factory, spacesOf, args)
      tokens.push(...spaces.slice(0, pageSize).map(([address]) => ({ chainId, address })))
      total = Number(count)
    }
  }
  return tokens.reverse()
}
