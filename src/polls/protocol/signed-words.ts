import { exactDecimal } from '../../chain/amount.ts'
import type { PollTerms } from './poll.ts'

/** How version 2 writes amounts and times for a wallet. These words are signed, so they know no locale and round nothing. */

/** `1,250.5 CLUB`, in the poll's own unit. */
export function signedAmount({ units }: Pick<PollTerms, 'units'>, amount: bigint): string {
  const [whole = '', fraction] = exactDecimal(amount, units!.decimals).split('.')
  return `${whole.replace(/\B(?=(\d{3})+$)/g, ',')}${fraction ? `.${fraction}` : ''} ${units!.symbol}`
}

/** `2027-01-15 08:00:00 UTC`, with milliseconds only if it has any. */
export function signedTime(time: number): string {
  return new Date(time)
    .toISOString()
    .replace('T', ' ')
    .replace(/(\.000)?Z/, ' UTC')
}
