import { formatAmount } from '../../chain/amount.ts'
import { findChain } from '../../chain/chains.ts'

/** An amount of the chain's own currency, with the decimals that a fee needs. */
export function formatFee(chainId: number, wei: bigint): string {
  const { symbol, decimals } = findChain(chainId)?.currency ?? { symbol: 'ETH', decimals: 18 }
  return `${formatAmount(wei, decimals, { maxFraction: 6 })} ${symbol}`
}
