import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { spaceKey } from '../protocol/board.ts'
import { byDate, type Declaration } from '../protocol/items.ts'
import type { Held } from './admission.ts'

export const endorsementLifeMs = 7 * 86_400_000
const featuredCount = 5

export interface RankedSpace extends TokenRef {
  power: bigint
  featured: boolean
}

export const hasExpired = ({ kind, date }: Held, now: number): boolean =>
  kind === 'endorse' && date + endorsementLifeMs <= now

/** Each account's latest endorsement, unless it has expired or was withdrawn. */
export function liveEndorsements(items: Held[], now: number): Map<string, Declaration> {
  const all = items.toSorted(byDate).flatMap((item) => (item.kind === 'endorse' ? [[item.account, item] as const] : []))
  return new Map([...new Map(all)].filter(([, item]) => item.text !== '' && !hasExpired(item, now)))
}

/** `power` must be everybody's at one moment, or tokens that move would count twice. Ties go by chain and address. */
export function rankSpaces(
  listed: TokenRef[],
  endorsements: Map<string, Declaration>,
  power: ReadonlyMap<string, bigint>,
): RankedSpace[] {
  const totals = new Map<string, bigint>()
  for (const [account, { text }] of endorsements)
    totals.set(text, (totals.get(text) ?? 0n) + (power.get(account) ?? 0n))
  return listed
    .map((space) => ({ ...space, power: totals.get(spaceKey(space)) ?? 0n }))
    .sort((a, b) => Math.sign(Number(b.power - a.power)) || (spaceKey(a) < spaceKey(b) ? -1 : 1))
    .map((space, index) => ({ ...space, featured: index < featuredCount && space.power > 0n }))
}

/** The last tick before the present round. It is the same for every clock reading within the round. */
export function timepointBefore(clock: bigint, roundTicks: number): bigint {
  const start = clock - (clock % BigInt(Math.max(1, Math.round(roundTicks))))
  return start > 0n ? start - 1n : 0n
}
