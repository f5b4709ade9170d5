import { storeToleranceMs } from '../../waku/types.ts'
import { maxGroupSize, type ChangeBody, type RosterChange } from '../protocol/change.ts'

export interface Membership {
  status: 'invited' | 'member' | 'left' | 'removed'
  invitedBy: string
  /** Only an admin has one. Whoever became an admin earlier has the lower. */
  rank?: number
  /** The clocks at which they first joined, last stopped being a member, and were removed. */
  joinedAt?: number
  endedAt?: number
  removedAt?: number
}

export interface Roster {
  id: string
  name: string
  /** The seconds after which new messages disappear. */
  lifetime?: number
  /** Everyone who has ever been invited, in that order. */
  people: Map<string, Membership>
  /** The changes that have had an effect, and their ancestors. Parents come first. */
  history: RosterChange[]
  /** The ids of those that are nobody's parent. */
  heads: string[]
}

type RosterState = Pick<Roster, 'name' | 'lifetime' | 'people'>

/** A change that takes rights from `subject`. */
interface Ouster {
  change: RosterChange
  subject: string
  rank: number
}

export const isActive = (person?: Membership): boolean => person?.status === 'member' || person?.status === 'invited'

export function membersOf({ people }: RosterState): string[] {
  return [...people].flatMap(([account, { status }]) => (status === 'member' ? [account] : []))
}

export const sizeOf = ({ people }: RosterState): number => [...people.values()].filter(isActive).length

/** Whether a change is within its author's rights, and would change anything. */
export function isAllowed(roster: RosterState, change: Pick<ChangeBody, 'author' | 'action' | 'subjects'>): boolean {
  const { action, subjects } = change
  const author = roster.people.get(change.author)
  if (action === 'join') return author?.status === 'invited'
  if (action === 'leave') return isActive(author)
  if (action === 'create' || author?.rank === undefined) return false
  if (action === 'rename' || action === 'timer') return true
  if (action === 'invite')
    return sizeOf(roster) < maxGroupSize && subjects.some((one) => !isActive(roster.people.get(one)))
  const subject = roster.people.get(subjects[0]!)
  if (!subject) return false
  if (action === 'promote') return subject.status === 'member' && subject.rank === undefined
  // Only an earlier admin can oust an admin, so no two can oust each other.
  const outranks = author.rank < (subject.rank ?? Infinity)
  return outranks && (action === 'demote' ? subject.rank !== undefined : subject.status !== 'removed')
}

/**
 * Whether a note was written while its sender was a member. Someone who has been removed could set their clock back,
 * so `seen`, when the note was first stored or heard, must bear it out.
 */
export function wroteAsMember(person: Membership | undefined, clock: number, seen: number): boolean {
  if (person?.joinedAt === undefined) return false
  return clock <= (person.endedAt ?? Infinity) && seen <= (person.removedAt ?? Infinity) + storeToleranceMs
}

/** The changes that descend from the group's creation with no parent missing: by depth, and then by id. */
export function inCausalOrder(group: string, changes: ReadonlyMap<string, RosterChange>): RosterChange[] {
  const children = new Map<string, RosterChange[]>()
  const waitingFor = new Map<string, number>()
  for (const change of changes.values()) {
    const parents = new Set(change.parents)
    waitingFor.set(change.id, parents.size)
    for (const parent of parents) children.set(parent, [...(children.get(parent) ?? []), change])
  }
  const ordered: RosterChange[] = []
  const creation = changes.get(group)
  let layer = creation?.action === 'create' ? [creation] : []
  while (layer.length > 0) {
    ordered.push(...layer.sort((a, b) => (a.id < b.id ? -1 : 1)))
    layer = layer
      .flatMap(({ id }) => children.get(id) ?? [])
      .filter(({ id }) => waitingFor.set(id, waitingFor.get(id)! - 1).get(id) === 0)
  }
  return ordered
}

/** The changes with these ids and all their ancestors, out of a list in which parents come first. */
export function withAncestors(ordered: RosterChange[], ids: string[]): RosterChange[] {
  const wanted = new Set(ids)
  for (const { id, parents } of ordered.toReversed()) {
    if (wanted.has(id)) for (const parent of parents) wanted.add(parent)
  }
  return ordered.filter(({ id }) => wanted.has(id))
}

function invite(roster: RosterState, { author, subjects }: RosterChange): void {
  for (const subject of subjects) {
    const before = roster.people.get(subject)
    if (isActive(before) || sizeOf(roster) >= maxGroupSize) continue
    roster.people.set(subject, { ...before, status: 'invited', invitedBy: author })
  }
}

function apply(roster: RosterState, change: RosterChange, rank: number): void {
  const { action, author, subjects, clock, name } = change
  if (action === 'invite') return invite(roster, change)
  const person = roster.people.get(subjects[0] ?? author)!
  if (action === 'rename') roster.name = name
  else if (action === 'timer') roster.lifetime = change.lifetime
  else if (action === 'promote') person.rank = rank
  else if (action === 'demote') person.rank = undefined
  else if (action === 'join') {
    Object.assign(person, { status: 'member', endedAt: undefined, removedAt: undefined })
    person.joinedAt ??= clock
  } else {
    person.status = action === 'leave' ? 'left' : 'removed'
    person.rank = undefined
    person.endedAt ??= clock
    if (action === 'remove') person.removedAt ??= clock
  }
}

/** Applies the changes in order, passing over those that are void or not allowed. */
function replay(
  ordered: RosterChange[],
  voided: Set<string>,
): { state: RosterState; effective: string[]; ousters: Ouster[] } {
  const creation = ordered[0]!
  const founder: Membership = { status: 'member', invitedBy: creation.author, rank: 0, joinedAt: creation.clock }
  const state = { name: creation.name, people: new Map([[creation.author, founder]]) }
  invite(state, creation)
  const effective = [creation.id]
  const ousters: Ouster[] = []
  for (const change of ordered) {
    if (voided.has(change.id) || !isAllowed(state, change)) continue
    const { action, author, subjects } = change
    const { rank } = state.people.get(author)!
    if (action === 'remove' || action === 'demote') ousters.push({ change, subject: subjects[0]!, rank: rank! })
    if (action === 'leave' && rank !== undefined) ousters.push({ change, subject: author, rank: ordered.length })
    apply(state, change, effective.length)
    effective.push(change.id)
  }
  return { state, effective, ousters: ousters.sort((a, b) => a.rank - b.rank) }
}

/** What the ousted did without knowing of it, and without its author knowing. They could backdate any such change. */
function concurrentActs(ordered: RosterChange[], { change: ouster, subject }: Ouster): RosterChange[] {
  const before = new Set(withAncestors(ordered, [ouster.id]))
  const after = new Set([ouster.id])
  for (const { id, parents } of ordered) if (parents.some((parent) => after.has(parent))) after.add(id)
  return ordered.filter((change) => {
    if (change.author !== subject || before.has(change) || after.has(change.id)) return false
    return ouster.action === 'remove' || (change.action !== 'join' && change.action !== 'leave')
  })
}

/** What a set of signed changes amounts to, in whatever order they came. Gives nothing without the group's creation. */
export function resolveRoster(group: string, changes: ReadonlyMap<string, RosterChange>): Roster | undefined {
  const ordered = inCausalOrder(group, changes)
  if (ordered.length === 0) return undefined
  const voided = new Set<string>()
  const enforced = new Set<string>()
  let result = replay(ordered, voided)
  for (;;) {
    const ouster = result.ousters.find(({ change }) => !enforced.has(change.id))
    if (!ouster) break
    enforced.add(ouster.change.id)
    const acts = concurrentActs(ordered, ouster)
    for (const { id } of acts) voided.add(id)
    if (acts.length > 0) result = replay(ordered, voided)
  }
  const history = withAncestors(ordered, [...result.effective, ...enforced])
  const parents = new Set(history.flatMap((change) => change.parents))
  const heads = history.map(({ id }) => id).filter((id) => !parents.has(id))
  return { id: group, ...result.state, history, heads }
}

/**
 * The roster as a browser of `account` has it. Declining is a `leave` that nobody is sent, so the account may still join
 * on another device. That `leave` is then left out, as it is by everyone else.
 */
export function resolveOwnRoster(
  group: string,
  changes: ReadonlyMap<string, RosterChange>,
  account: string,
): Roster | undefined {
  const isEntry = ({ author, action }: RosterChange): boolean =>
    author === account && (action === 'join' || action === 'create')
  const isDecline = ({ id, author, action }: RosterChange): boolean => {
    if (author !== account || action !== 'leave') return false
    const ordered = inCausalOrder(group, changes)
    return !ordered.some(({ parents }) => parents.includes(id)) && !withAncestors(ordered, [id]).some(isEntry)
  }
  const shared = new Map([...changes].filter(([, change]) => !isDecline(change)))
  const roster = resolveRoster(group, shared)
  const hasJoined = roster?.people.get(account)?.joinedAt !== undefined
  return hasJoined || shared.size === changes.size ? roster : resolveRoster(group, changes)
}
