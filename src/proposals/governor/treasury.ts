import { parseQuantity } from '../../chain/rpc/parse.ts'
import { ok, failed, type ReadResult } from '../../chain/rpc/read-result.ts'
import { rpcRequest } from '../../chain/rpc/client.ts'
import { readBalance, readToken, type Token } from '../../chain/token/token.ts'
import type { Governor } from './governor.ts'

export interface TreasuryBalance {
  /** The token's address. Absent for the chain's own coin. */
  address?: string
  reading: ReadResult<{ amount: bigint; token?: Token }>
}

/** The treasury's balance of a token or, with none, of the chain's own coin. */
export function readTreasuryBalance({ chainId, address }: Governor, token?: string): Promise<bigint> {
  return token
    ? readBalance(chainId, token, address)
    : rpcRequest(chainId, 'eth_getBalance', [address, 'latest'], parseQuantity)
}

/** The coin, the governor's own token, and those of `others` that it is not known to lack. Never throws. */
export async function readTreasury(governor: Governor, others: string[]): Promise<TreasuryBalance[]> {
  const read = async (address?: string): Promise<TreasuryBalance> => ({
    address,
    reading: await Promise.all([
      readTreasuryBalance(governor, address),
      address ? readToken(governor.chainId, address) : undefined,
    ]).then(([amount, token]) => ok({ amount, token }), failed),
  })
  const holdings = await Promise.all([undefined, ...new Set([governor.token.address, ...others])].map(read))
  return holdings.filter(({ reading }, index) => index < 2 || !reading.known || reading.value.amount > 0n)
}
