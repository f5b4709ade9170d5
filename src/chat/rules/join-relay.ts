import type { RosterChange } from '../protocol/change.ts'
import { withAncestors, type Roster } from './roster.ts'

/** In a group that has never had more people than this, everyone sends their own join to all the others. */
export const maxSmallGroup = 10

/** How long someone who has joined waits for a silent host. */
export const hostPatienceMs = (retention: number): number => Math.min(60_000, retention / 8)

/** What this browser knows of its own device and of others. */
interface Devices {
  isOurs(change: RosterChange): boolean
  heldBy(device: string): Set<RosterChange>
  /** When its latest receipt came, or 0. */
  heardAt(device: string): number
}

const isInvitation = ({ action }: RosterChange): boolean => action === 'create' || action === 'invite'

/**
 * Who carries a join in a large group. If a hundred people each told all the others, that would take 20,000 packets.
 * So the device that invited someone, their host, passes their join on, with all the others that it has by then.
 */
export class JoinRelay {
  readonly #roster: Roster
  readonly #self: string
  readonly #isLarge: boolean
  /** Those whom this device has invited. */
  readonly #guests: Set<string>
  /** The accounts of our own hosts, and when we last heard from one. */
  readonly #hosts: Set<string>
  readonly #hostHeardAt: number
  /** Sets of changes of which someone else sees to it that every member gets them. */
  readonly #carried: Set<RosterChange>[]
  /** For each account, the latest change that invited it or made it a member. */
  readonly #entries = new Map<string, RosterChange>()

  constructor(roster: Roster, self: string, { isOurs, heldBy, heardAt }: Devices) {
    const { history, people } = roster
    const invitations = history.filter(isInvitation)
    const toUs = invitations.filter(
      ({ author, subjects }) => subjects.includes(self) && people.get(author)?.status === 'member',
    )
    this.#roster = roster
    this.#self = self
    this.#isLarge = people.size > maxSmallGroup
    this.#guests = new Set(invitations.filter(isOurs).flatMap(({ subjects }) => subjects))
    this.#hosts = new Set(toUs.map(({ author }) => author))
    this.#hostHeardAt = Math.max(0, ...toUs.map(({ binding }) => heardAt(binding.key)))
    // Any other change travels with its ancestors, so a host who leaves sets off no rush.
    const lastOther = history.findLast(({ action }) => action !== 'join')!
    this.#carried = [new Set(withAncestors(history, [lastOther.id])), ...toUs.map(({ binding }) => heldBy(binding.key))]
    for (const change of history) {
      const invited = isInvitation(change) ? change.subjects : []
      for (const account of invited) this.#entries.set(account, change)
      if (change.action === 'join' || change.action === 'create') this.#entries.set(change.author, change)
    }
  }

  /** Others' joins that this device passes on to an account: those of its guests, and to a guest who has joined, all. */
  joinsFor(account: string): RosterChange[] {
    if (!this.#isLarge || this.#guests.size === 0 || account === this.#self) return []
    const getsAll = this.#guests.has(account) && this.#roster.people.get(account)?.status === 'member'
    return this.#roster.history.filter(
      ({ action, author }) =>
        action === 'join' && author !== account && author !== this.#self && (getsAll || this.#guests.has(author)),
    )
  }

  /** Whether someone else is known to take a change of ours to an account. */
  isCarried(change: RosterChange, account: string): boolean {
    const entry = this.#entries.get(account)!
    return this.#mayLeave(change, account) && this.#carried.some((held) => held.has(change) && held.has(entry))
  }

  /** Since when a change of ours has been waiting for a host to take it to an account. Absent if it does not wait. */
  waitingSince(change: RosterChange, account: string): number | undefined {
    if (!this.#mayLeave(change, account) || this.#hosts.size === 0) return undefined
    return Math.max(change.clock, this.#entries.get(account)!.clock, this.#hostHeardAt)
  }

  #mayLeave({ action }: RosterChange, account: string): boolean {
    return this.#isLarge && action === 'join' && account !== this.#self && !this.#hosts.has(account)
  }
}
