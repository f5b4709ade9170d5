import { deployedFactories, findOfficialGovernor } from '../../chain/factory/official-governor.ts'
import { readContract } from '../../chain/rpc/read-contract.ts'
import { readBalance, type Token } from '../../chain/token/token.ts'
import { readCoinBalance } from '../../chain/transactions/gas.ts'
import { factories } from '../../contracts/factories.ts'
import type { Recipient } from '../recipients.ts'
import { deadEnds, zeroAddress } from '../rules/dead-ends.ts'
import { findLock, type Lock } from '../rules/payment-lock.ts'
import { unlessRefused } from './calls.ts'

const governorsOf = 'governorsOf(address,uint256,uint256) returns ((address,address,address,bool)[], uint256)'
/** Anybody can make governors for a token, so the work that they can cause is bounded. */
const maxListed = 200
const maxBalances = 10

async function listGovernors({ chainId, address }: Token): Promise<{ address: string; isVersion1: boolean }[]> {
  const lists = await Promise.all(
    (await deployedFactories(chainId)).map(async (factory) => {
      const [entries] = await readContract<[[string][]]>(chainId, factory, governorsOf, [address, 0, maxListed])
      const isVersion1 = factory === factories[0].address.toLowerCase()
      return entries.slice(0, maxListed).map(([governor]) => ({ address: governor, isVersion1 }))
    }),
  )
  return lists.flat()
}

/**
 * Whether these payments would leave holders unable to propose. Only the official governor and those that are paid
 * count, since a stranger could make one with any threshold.
 */
export async function readLock(
  token: Token,
  sender: string,
  payments: readonly Recipient[],
): Promise<Lock | undefined> {
  if (!token.hasCheckpoints) return undefined
  const { chainId } = token
  const [governors, official] = await Promise.all([listGovernors(token), findOfficialGovernor(chainId, token.address)])
  const recipients = new Set(payments.map(({ address }) => address))
  const listed = governors.map(({ address }) => address)
  const concerned = [...new Set([...(official ? [official] : []), ...listed.filter((one) => recipients.has(one))])]
  if (concerned.length === 0) return undefined

  const balanceOf = (account: string): Promise<bigint> => readBalance(chainId, token.address, account)
  const unreachable = [...new Set([...concerned, ...listed.slice(0, maxBalances), ...deadEnds(token.address)])]
  const [total, senderBalance, balances, thresholds] = await Promise.all([
    unlessRefused(readContract<bigint>(chainId, token.address, 'totalSupply() returns (uint256)')),
    balanceOf(sender),
    Promise.all(unreachable.map(async (account) => [account, await balanceOf(account)] as const)),
    Promise.all(concerned.map((one) => readContract<bigint>(chainId, one, 'proposalThreshold() returns (uint256)'))),
  ])
  if (total === undefined) return undefined
  const outOfReach = new Map(balances)
  const treasuries = concerned.map((address, at) => ({
    address,
    balance: outOfReach.get(address)!,
    threshold: thresholds[at]!,
    adapts: !governors.some((one) => one.address === address && one.isVersion1),
  }))

  // Burning the last of a token whose treasury is empty locks nothing in.
  if (official && recipients.has(zeroAddress) && outOfReach.get(official) === 0n) {
    if ((await readCoinBalance(chainId, official)) === 0n) return undefined
  }
  return findLock({ total, senderBalance, outOfReach, treasuries }, sender, payments)
}
