import type { RosterChange } from '../protocol/change.ts'
import { maxRefs, rules, type Note } from '../protocol/note.ts'
import type { ChatState } from './chat-state.ts'
import { isErased, type Conversation } from './conversation.ts'
import { JoinRelay } from './join-relay.ts'
import { withAncestors, type Roster } from './roster.ts'

/** Batches that a member is known to have sent us, and that have not come. */
export interface Gap {
  author: string
  stream: string
  /** The first `maxRefs` of them. */
  numbers: number[]
}

/** Something that a device has not acknowledged, and how many times to send it. */
export type Unacknowledged = {
  id: string
  rounds: number
  /** Set on another's join that we pass on. */
  isRelayed?: boolean
  /** Set on our own join while a host may still pass it on. */
  waitingSince?: number
} & ({ change: RosterChange } | { note: Note })

/** A device that has been silent for more sender keys than this is not told of the older ones. */
const maxStreamsRepeated = 200
/** For a device that can also learn of a change by asking, or that may never answer. */
const fewRounds = 3

const deliveries = new WeakMap<Conversation, GroupDelivery>()

/** The same object until something in the group changes. */
export function deliveryOf(chatState: ChatState, group: string): GroupDelivery {
  const conversation = chatState.conversation(group)
  const delivery = deliveries.get(conversation) ?? new GroupDelivery(chatState, conversation)
  deliveries.set(conversation, delivery)
  return delivery
}

/** What one group's notes say about delivery: what others lack of ours, and what we lack of theirs. */
export class GroupDelivery {
  readonly roster: Roster
  readonly gaps: Gap[] = []
  /** For each account, the roster changes that it has spoken of and that we lack. The last to speak is first. */
  readonly missingChanges = new Map<string, string[]>()
  readonly #chatState: ChatState
  readonly #conversation: Conversation
  /** By device, the ids that it has acknowledged. Every device that has been heard from has an entry. */
  readonly #acknowledged = new Map<string, Set<string>>()
  readonly #acknowledgedByAccount = new Map<string, Set<string>>()
  /** Our own, by stream: the batches by number, and the latest announcement. */
  readonly #batches = new Map<string, Map<number, Note>>()
  readonly #announcements = new Map<string, Note>()
  readonly #unacknowledged = new Map<string, Unacknowledged[]>()
  /** By device, when its latest receipt came. */
  readonly #heardAt = new Map<string, number>()
  /** The roster changes that were signed here. */
  readonly #ours: RosterChange[]
  readonly #relay: JoinRelay
  #unsent: Note[]

  constructor(chatState: ChatState, conversation: Conversation) {
    this.#chatState = chatState
    this.#conversation = conversation
    this.roster = conversation.roster!
    const written = chatState.written(this.roster.id)
    this.#unsent = conversation.notes.filter(
      (note) => written.has(note.id) && rules[note.kind].to === 'both' && !isErased(conversation, note),
    )
    for (const note of written.values()) this.#takeWritten(note)
    this.#readReceived()
    for (const { author, binding, id } of this.roster.history) this.#acknowledge(author, binding.key, [id])
    const { account: self, secrets } = chatState
    const isOurs = ({ author, binding }: RosterChange): boolean =>
      author === self && secrets.some(({ key }) => key === binding.key)
    this.#ours = this.roster.history.filter(isOurs)
    this.#relay = new JoinRelay(this.roster, self, {
      isOurs,
      heldBy: (device) => this.#heldWith(this.#acknowledged.get(device)),
      heardAt: (device) => this.#heardAt.get(device) ?? 0,
    })
  }

  /** Our messages, edits, reactions and so on that have not left yet. */
  unsent(): Note[] {
    return (this.#unsent = this.#unsent.filter(({ id }) => !this.#chatState.dispatches.has(id)))
  }

  countBatches(stream: string): number {
    return this.#batches.get(stream)?.size ?? 0
  }

  /** One of our batches, last in a list with those of its notes that may still be read. */
  batch(stream: string, number: number): Note[] {
    const batch = this.#batches.get(stream)?.get(number)
    if (!batch) return []
    const notes = batch.refs.flatMap((id) => this.#chatState.written(this.roster.id).get(id) ?? [])
    return [...notes.filter((note) => !isErased(this.#conversation, note)), batch]
  }

  hasHeardFrom(device: string): boolean {
    return this.#acknowledged.has(device)
  }

  historyUnknownTo(device: string): RosterChange[] {
    const held = this.#heldWith(this.#acknowledged.get(device))
    return this.roster.history.filter((change) => !held.has(change))
  }

  unacknowledged(account: string, device: string): Unacknowledged[] {
    const known = this.#unacknowledged.get(account + device)
    if (known) return known
    const announcements = this.#announcementsFor(account, device)
    // A reader takes a sender key only from a member, so our join goes along with one.
    const items = [...this.#changesFor(account, device, announcements.length > 0), ...announcements]
    this.#unacknowledged.set(account + device, items)
    return items
  }

  /** Whoever has a change has its ancestors. */
  #heldWith(ids: Iterable<string> = []): Set<RosterChange> {
    return new Set(withAncestors(this.roster.history, [...ids]))
  }

  #changesFor(account: string, device: string, isUrgent: boolean): Unacknowledged[] {
    const self = this.#chatState.account
    const relay = this.#relay
    const { status, joinedAt } = this.roster.people.get(account)!
    const wanted = [
      ...this.#ours
        .filter((change) => isUrgent || !relay.isCarried(change, account))
        .map((change) => ({ change, waitingSince: isUrgent ? undefined : relay.waitingSince(change, account) })),
      ...relay.joinsFor(account).map((change) => ({ change, isRelayed: true })),
    ]
    if (wanted.length === 0) return []
    const onDevice = this.#heldWith(this.#acknowledged.get(device))
    const withAccount = account === self ? onDevice : this.#heldWith(this.#acknowledgedByAccount.get(account))

    const roundsFor = (change: RosterChange): number => {
      const { action, subjects } = change
      const untilAnswered = withAccount.has(change) ? fewRounds : Infinity
      if (status === 'member' || account === self) return untilAnswered
      if (subjects.includes(account) && status === 'invited') return untilAnswered
      if (subjects.includes(account) && action === 'remove') return joinedAt === undefined ? fewRounds : untilAnswered
      // Those who are invited hear once of each newcomer, so that they can find each other with no admin online.
      return status === 'invited' && action === 'join' ? 1 : 0
    }
    return wanted
      .map((item) => ({ ...item, id: item.change.id, rounds: onDevice.has(item.change) ? 0 : roundsFor(item.change) }))
      .filter(({ rounds }) => rounds > 0)
  }

  #announcementsFor(account: string, device: string): Unacknowledged[] {
    const { account: self, streams } = this.#chatState
    if (this.roster.people.get(account)?.status !== 'member') return []
    const latest = [...this.#announcements.values()].sort((a, b) => b.clock - a.clock).slice(0, maxStreamsRepeated)
    const lacking = latest.filter(({ id, stream }) => {
      const audience = streams.get(stream!)
      if (!audience || this.#acknowledged.get(device)?.has(id)) return false
      if (audience.devices.includes(device)) return true
      // A device that came later gets what no other device of its account has had.
      return (
        account !== self && audience.accounts.includes(account) && !this.#acknowledgedByAccount.get(account)?.has(id)
      )
    })
    return lacking.map((note) => ({ id: note.id, note, rounds: Infinity }))
  }

  #takeWritten(note: Note): void {
    const { kind, stream, numbers: [number = 0] = [] } = note
    if (!stream) return
    if (kind === 'batch')
      this.#batches.set(stream, (this.#batches.get(stream) ?? new Map<number, Note>()).set(number, note))
    else if (number >= (this.#announcements.get(stream)?.numbers?.[0] ?? 0)) this.#announcements.set(stream, note)
  }

  #readReceived(): void {
    const { keyring, streams: own } = this.#chatState
    const streams = new Map<string, { author: string; stream: string; count: number; held: Set<number> }>()
    const latestHeads = new Map<string, Note>()
    for (const { note, signer, seen } of this.#chatState.received(this.roster.id).values()) {
      const { kind, sender, stream, numbers: [number = 0] = [] } = note
      if (rules[kind].to !== 'members' || !keyring.wasValidAt(sender, signer, seen)) continue
      this.#acknowledge(sender, signer, kind === 'sync' ? note.refs : [])
      if (kind === 'sync') this.#heardAt.set(signer, Math.max(seen, this.#heardAt.get(signer) ?? 0))
      if (note.heads && note.clock >= (latestHeads.get(sender)?.clock ?? 0)) latestHeads.set(sender, note)
      if (!stream || own.has(stream)) continue
      const tally = streams.get(`${sender}/${stream}`) ?? { author: sender, stream, count: 0, held: new Set<number>() }
      streams.set(`${sender}/${stream}`, tally)
      tally.count = Math.max(tally.count, number)
      if (kind === 'batch' && number > 0) tally.held.add(number)
    }

    for (const { author, stream, count, held } of streams.values()) {
      if (held.size === count || this.roster.people.get(author)?.joinedAt === undefined) continue
      const numbers: number[] = []
      for (let number = 1; number <= count && numbers.length < maxRefs; number++) {
        if (!held.has(number)) numbers.push(number)
      }
      this.gaps.push({ author, stream, numbers })
    }
    for (const [account, { heads = [] }] of [...latestHeads].sort(([, a], [, b]) => b.clock - a.clock)) {
      const missing = heads.filter((id) => !this.#chatState.changes(this.roster.id).has(id))
      if (missing.length > 0) this.missingChanges.set(account, missing)
    }
  }

  #acknowledge(account: string, device: string, ids: string[]): void {
    addAll(this.#acknowledged, device, ids)
    addAll(this.#acknowledgedByAccount, account, ids)
  }
}

function addAll<T>(sets: Map<string, Set<T>>, name: string, items: T[]): void {
  const set = sets.get(name) ?? new Set<T>()
  for (const item of items) set.add(item)
  sets.set(name, set)
}
