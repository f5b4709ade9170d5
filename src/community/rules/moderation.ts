import type { PollLink } from '../../polls/exports/rules.ts'
import { isAct, type Post, type WithId } from '../protocol/items.ts'
import type { Held } from './admission.ts'
import { isStaff, limits, type Profile } from './profile.ts'

export type Act = WithId<Post>

/** For each message, poll or account, the act that is in force. */
export interface Moderation {
  hidden: Map<string, Act>
  pinned: Map<string, Act>
  banned: Map<string, Act>
  /** The latest act on each matter, those that undo another included. Oldest first. */
  latest: Act[]
}

/** Takes the admitted items of a space's board, in order. The latest act on a matter wins, whoever made it. */
export function moderationOf(admitted: Held[], profile: Profile | undefined): Moderation {
  const acts = profile?.saved ? admitted.filter(isAct) : []
  const last = new Map(acts.map((act) => [`${act.kind.replace(/^un/, '')}/${act.target}`, act]))
  const latest = [...last.values()].sort((a, b) => a.date - b.date)
  const inForce = (kind: Act['kind']): Map<string, Act> =>
    new Map(latest.filter((act) => act.kind === kind && !isStaff(profile, act.target)).map((act) => [act.target, act]))
  return { hidden: inForce('hide'), pinned: inForce('pin'), banned: inForce('ban'), latest }
}

/**
 * The acts to record on-chain when the staff changes, so that what is in force stays so. A date cannot do that: a
 * removed moderator could sign with an earlier one. Ids that this browser has not seen are kept, since it may lack some.
 */
export function actsToUphold({ latest }: Moderation, seen: Held[], profile: Profile, staff: string[]): string[] {
  const known = new Set(seen.map(({ id }) => id))
  const leaving = latest.filter(({ account }) => !staff.includes(account)).map(({ id }) => id)
  return [...profile.upheld.filter((id) => !known.has(id)), ...leaving].slice(-limits.upheld)
}

/** Why a space leaves a poll out of its list. */
export type Unlisting = { why: 'hidden' | 'banned'; by: string } | { why: 'rule' } | { why: 'unread' }

export const isInvited = (profile: Profile, author: string): boolean =>
  profile.authors.includes(author) || isStaff(profile, author)

/** `power` is the author's today. While it is unknown, a poll that needs it is held back. */
export function unlistingOf(
  { id, poll: { owner } }: PollLink,
  profile: Profile,
  { hidden, banned }: Moderation,
  power: bigint | undefined,
): Unlisting | undefined {
  if (hidden.has(id)) return { why: 'hidden', by: hidden.get(id)!.account }
  if (banned.has(owner)) return { why: 'banned', by: banned.get(owner)!.account }
  if (isInvited(profile, owner)) return undefined
  if (profile.minPower === 0n) return profile.authors.length === 0 ? undefined : { why: 'rule' }
  if (power === undefined) return { why: 'unread' }
  return power >= profile.minPower ? undefined : { why: 'rule' }
}
