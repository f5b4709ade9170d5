import { hasCode } from '../../chain/factory/official-governor.ts'
import { ok, failed, type ReadResult } from '../../chain/rpc/read-result.ts'
import { AllRpcsFailedError, RevertError } from '../../chain/rpc/client.ts'
import { readContract } from '../../chain/rpc/read-contract.ts'
import { readBalance, readToken, type Token } from '../../chain/token/token.ts'
import { readCoinBalance } from '../../chain/transactions/gas.ts'
import type { Belongings } from '../rules/governor-actions.ts'
import type { TokenSplit } from '../rules/treasury-lock.ts'
import type { Governor } from './governor.ts'

interface TreasuryBalance {
  /** The token's address. Absent for the chain's own coin. */
  address?: string
  balance: ReadResult<{ amount: bigint; token?: Token }>
}

/** The treasury's balance of a token or, with none, of the chain's own coin. */
export function readTreasuryBalance({ chainId, address }: Governor, token?: string): Promise<bigint> {
  return token ? readBalance(chainId, token, address) : readCoinBalance(chainId, address)
}

/** The coin, the governor's own token, and those of `others` that it is not known to lack. Never throws. */
export async function readTreasury(governor: Governor, others: string[]): Promise<TreasuryBalance[]> {
  const read = async (address?: string): Promise<TreasuryBalance> => ({
    address,
    balance: await Promise.all([
      readTreasuryBalance(governor, address),
      address ? readToken(governor.chainId, address) : undefined,
    ]).then(([amount, token]) => ok({ amount, token }), failed),
  })
  const holdings = await Promise.all([undefined, ...new Set([governor.token.address, ...others])].map(read))
  return holdings.filter(({ balance }, index) => index < 2 || !balance.known || balance.value.amount > 0n)
}

export function readSupply({ chainId, address }: Token): Promise<bigint> {
  return readContract(chainId, address, 'totalSupply() returns (uint256)')
}

export async function readTokenSplit(governor: Governor): Promise<TokenSplit> {
  const { chainId, address, token } = governor
  const clock = await readContract<bigint>(chainId, address, 'clock() returns (uint48)')
  const [supply, held, quorum] = await Promise.all([
    readSupply(token),
    readTreasuryBalance(governor, token.address),
    readContract<bigint>(chainId, address, 'quorum(uint256) returns (uint256)', [clock - 1n]),
  ])
  return { supply, held, quorum }
}

/** What a move would take along. Throws if a balance is unknown: a move must not leave money behind unseen. */
export async function readBelongings(governor: Governor, others: string[]): Promise<Belongings> {
  const belongings: Belongings = { coin: 0n, tokens: [] }
  for (const { address, balance } of await readTreasury(governor, others)) {
    if (!balance.known)
      throw new Error(`The treasury’s balance of ${address ?? 'the coin'} is unknown. ${balance.cause}`)
    const { amount, token } = balance.value
    if (!address) belongings.coin = amount
    else if (token?.kind === 'erc20') belongings.tokens.push({ address, amount })
  }
  const { chainId, token } = governor
  const owner = await readContract<string>(chainId, token.address, 'owner() returns (address)').catch(
    (error: unknown) => {
      if (error instanceof RevertError) return undefined
      throw error
    },
  )
  return { ...belongings, mintedToken: owner === governor.address ? token.address : undefined }
}

/** Whether the contract that an action calls is a token, and if not, whether it exists. */
export async function readActionTarget(chainId: number, address: string): Promise<{ token?: Token; empty?: boolean }> {
  try {
    return { token: await readToken(chainId, address) }
  } catch (error) {
    if (error instanceof AllRpcsFailedError) throw error
    return { empty: !(await hasCode(chainId, address)) }
  }
}
