import { byDate, isAct, isNote, isPost, type Item, type WithId } from '../protocol/items.ts'
import { isStaff, type Profile } from './profile.ts'

/** `seen` is when a Store node first had it. */
export type Held = WithId<Item> & { seen?: number }

export const caps = {
  /** Messages, edits and reactions of one writer, in each ten minutes of their own clock. */
  notesPerWindow: 30,
  windowMs: 600_000,
  notesPerWriter: 300,
  actsPerModerator: 1000,
  revocationsPerAccount: 20,
  fromMembers: 10_000,
  fromStrangers: 300,
}

export interface Sifted {
  /** From holders, admins and moderators, oldest first. Only these are kept alive and archived. */
  admitted: Held[]
  /** From accounts that hold no tokens, and acts of accounts that have no role. */
  strangers: Held[]
  /** The ids of what is over a cap, or has been replaced. */
  excess: string[]
}

function ofOneAccount(items: Held[]): Held[] {
  const newest = (kind: Item['kind'], count: number): Held[] => items.filter((item) => item.kind === kind).slice(-count)
  const windows = Map.groupBy(items.filter(isNote), ({ date }) => Math.floor(date / caps.windowMs))
  return [
    ...[...windows.values()].flatMap((notes) => notes.slice(0, caps.notesPerWindow)).slice(-caps.notesPerWriter),
    ...items.filter(isAct).slice(-caps.actsPerModerator),
    ...(['name', 'delegate', 'endorse'] as const).flatMap((kind) => newest(kind, 1)),
    ...newest('revocation', caps.revocationsPerAccount),
  ]
}

/** As in chat, the signer's own clock has no say: whoever stole the key could set it back. */
function withoutRevoked(items: Held[]): Held[] {
  const revoked = new Map<string, number>()
  for (const item of items.toReversed()) if (item.kind === 'revocation') revoked.set(item.account + item.key, item.date)
  return items.filter(
    (item) => !isPost(item) || (item.seen ?? Infinity) <= (revoked.get(item.account + item.binding.key) ?? Infinity),
  )
}

/**
 * Sorts a board's items, whatever their order. `holds` gives nothing for an account that has not been read yet, whose
 * items are then in none of the lists.
 */
export function sift(
  items: Held[],
  profile: Profile | undefined,
  holds: (account: string) => boolean | undefined,
): Sifted {
  const upheld = new Set(profile?.upheld)
  const all = items.toSorted(byDate)
  // An admin has vouched for the upheld acts, so their authors cannot take them back by revoking a key.
  const others = withoutRevoked(all).filter(({ id }) => !upheld.has(id))
  const capped = [...Map.groupBy(others, ({ account }) => account).values()].flatMap(ofOneAccount).sort(byDate)
  const {
    staff = [],
    member = [],
    stranger = [],
    unknown = [],
  } = Object.groupBy(capped, (item) => {
    if (isStaff(profile, item.account)) return 'staff'
    const isMember = !isAct(item) && holds(item.account)
    return isMember === undefined ? 'unknown' : isMember ? 'member' : 'stranger'
  })
  const admitted = [...all.filter(({ id }) => upheld.has(id)), ...staff, ...member.slice(-caps.fromMembers)].sort(
    byDate,
  )
  const strangers = stranger.slice(-caps.fromStrangers)
  const kept = new Set([...admitted, ...strangers, ...unknown].map(({ id }) => id))
  return { admitted, strangers, excess: items.map(({ id }) => id).filter((id) => !kept.has(id)) }
}

/** Whether one more note from this account, at this date, would be over the cap. */
export function isFlooding(items: Held[], account: string, date: number): boolean {
  const window = Math.floor(date / caps.windowMs)
  const recent = items.filter((one) => isNote(one) && one.account === account && one.date >= window * caps.windowMs)
  return recent.length >= caps.notesPerWindow
}
