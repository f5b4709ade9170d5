import { formatAmount, parseAmount } from '../../chain/amount.ts'
import type { Token } from '../../chain/token/token.ts'

export type Units = Pick<Token, 'symbol' | 'decimals'>

/** An amount of a token. Without the token's decimals it can only be given in base units. */
export function tokenWords(amount: bigint, token: Units | undefined): string {
  return token
    ? `${formatAmount(amount, token.decimals)} ${token.symbol}`.trim()
    : `${formatAmount(amount, 0)} base units`
}

/** Reads how much of their `power` a voter has chosen to use. */
export function readPartOfPower(
  typed: string,
  power: bigint,
  token: Units | undefined,
  { allowZero = false } = {},
): { value?: bigint; error?: string } {
  try {
    const value = parseAmount(typed, token?.decimals ?? 0)
    if (value === 0n && !allowZero) return { error: 'Enter an amount above 0.' }
    return value > power ? { error: `That is more than your ${tokenWords(power, token)}.` } : { value }
  } catch (error) {
    return { error: (error as Error).message }
  }
}
