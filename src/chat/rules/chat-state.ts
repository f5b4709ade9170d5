import type { Statement } from '../keys/key-statement.ts'
import { Keyring } from '../keys/keyring.ts'
import { groupOf, type RosterChange } from '../protocol/change.ts'
import { conversationIdOf, isGroupId, rules, type Note } from '../protocol/note.ts'
import { buildConversation, buildInSteps, type ContactStatus, type Conversation } from './conversation.ts'
import { receivedId, withdrawalId } from './events.ts'
import type { Absence, ChatEvent, Dispatch, Received, Secret, Stream } from './events.ts'
import { resolveOwnRoster, wroteAsMember, type Membership, type Roster } from './roster.ts'

/** What is held for one conversation, and what has been worked out from it so far. */
interface PeerState {
  /** By note id and signer. */
  received: Map<string, Received>
  written: Map<string, Note>
  changes: Map<string, RosterChange>
  /** Grows whenever the conversation must be built again. */
  revision: number
  conversation?: Conversation
  status?: ContactStatus
  roster?: Roster
}

/** Everything that this browser knows of one account's chat, in memory. An `id` names a conversation. */
export class ChatState {
  readonly account: string
  readonly keyring = new Keyring()
  readonly events = new Map<string, ChatEvent>()
  readonly secrets: Secret[] = []
  /** The keys among `secrets` that belong to another browser. They read old messages here, and sign nothing. */
  restored = new Set<string>()
  /** By the id of a note or a roster change. */
  readonly dispatches = new Map<string, Dispatch[]>()
  readonly streams = new Map<string, Stream>()
  /** The ids of notes that were replaced before they were sent. */
  readonly withdrawn = new Set<string>()
  lastAbsence?: Absence
  readonly #peerStates = new Map<string, PeerState>()
  #now = 0

  constructor(account: string) {
    this.account = account
  }

  add(event: ChatEvent): void {
    if (this.events.has(event.id)) return
    this.events.set(event.id, event)
    if (event.type === 'secret') this.secrets.push(event)
    else if (event.type === 'statement') this.#learn(event.statement)
    else if (event.type === 'daily') this.keyring.addDaily(event.daily)
    else if (event.type === 'stream') this.streams.set(event.stream.id, event.stream)
    else if (event.type === 'absence') {
      if (event.absence.to > (this.lastAbsence?.to ?? 0)) this.lastAbsence = event.absence
    } else if (event.type === 'dispatch') {
      const { dispatch } = event
      for (const id of dispatch.notes) this.dispatches.set(id, [...(this.dispatches.get(id) ?? []), dispatch])
    } else if (event.type === 'change') {
      const peerState = this.#change(groupOf(event.change))
      peerState.changes.set(event.id, event.change)
      peerState.roster = undefined
    } else if (event.type === 'note' || event.type === 'withdrawal') {
      const { written } = this.#changeFor(event.note)
      if (event.type === 'withdrawal') this.withdrawn.add(event.note.id)
      if (this.events.has(withdrawalId(event.note))) written.delete(event.note.id)
      else written.set(event.note.id, event.note)
    }
  }

  receive(received: Received): void {
    const id = receivedId(received)
    const { note, seen } = received
    const peerState = this.#peerStates.get(conversationIdOf(note, this.account))
    const known = peerState?.received.get(id)
    if (known && known.seen <= seen) return
    // Our own copy, or an earlier stamp on a note that counts already, leaves the conversation as it is.
    const counted = peerState?.written.has(note.id) || (known && this.#counts(known))
    const target = peerState && counted ? peerState : this.#changeFor(note)
    target.received.set(id, received)
  }

  hasReceived(received: Received): boolean {
    return this.received(conversationIdOf(received.note, this.account)).has(receivedId(received))
  }

  /** Lets the messages whose time is up disappear, and tells whether there were any. */
  setTime(now: number): boolean {
    const stale = [...this.#peerStates.values()].filter(({ conversation }) => {
      if (!conversation) return false
      const wasAhead = now < this.#now - 1000 && conversation.expired.size > 0
      return wasAhead || conversation.nextExpiry <= now
    })
    this.#now = now
    stale.forEach(invalidate)
    return stale.length > 0
  }

  /** The key that this browser signs with, unless chat is off here or the key has been revoked. */
  signingKey(): Secret | undefined {
    return this.secrets.find(
      ({ key }) => !this.restored.has(key) && this.keyring.wasValidAt(this.account, key, Infinity),
    )
  }

  /** What others need to know of our keys, the most needed first. */
  ownStatements(): Statement[] {
    const { keyring, account } = this
    const key = this.signingKey()?.key
    const first = key && keyring.find(account, key).binding
    const others = keyring.current(account).filter((binding) => binding !== first)
    const revocations = keyring.revocations(account)
    return [...(first ? [first] : []), ...revocations.slice(0, 1), ...others, ...revocations.slice(1)]
  }

  /** The other sides of the one-to-one conversations. */
  peers(): string[] {
    return [...this.#peerStates.keys()].filter((id) => !isGroupId(id))
  }

  groups(): string[] {
    return [...this.#peerStates.keys()].filter((id) => this.membership(id))
  }

  received(id: string): ReadonlyMap<string, Received> {
    return this.#peerStates.get(id)?.received ?? new Map()
  }

  /** The notes that were written in this browser, which is the one to see them delivered. */
  written(id: string): ReadonlyMap<string, Note> {
    return this.#peerStates.get(id)?.written ?? new Map()
  }

  changes(group: string): ReadonlyMap<string, RosterChange> {
    return this.#peerStates.get(group)?.changes ?? new Map()
  }

  roster(group: string): Roster | undefined {
    const peerState = this.#peerStates.get(group)
    if (!peerState || peerState.changes.size === 0) return undefined
    return (peerState.roster ??= resolveOwnRoster(group, peerState.changes, this.account))
  }

  /** The user's own place in a group. */
  membership(group: string): Membership | undefined {
    return this.roster(group)?.people.get(this.account)
  }

  /** The same object until something in it changes. */
  conversation(id: string): Conversation {
    const peerState = this.#peerStates.get(id)
    if (!peerState) return buildConversation(this.account, id, [])
    peerState.conversation ??= this.#complete(buildConversation(this.account, id, this.#notes(peerState), this.#now))
    return peerState.conversation
  }

  /** Builds every conversation in small steps, so that `conversation` finds it ready. */
  *prepare(): Generator<void> {
    for (const [id, peerState] of this.#peerStates) {
      const { revision } = peerState
      const notes = this.#notes(peerState)
      yield
      const built = yield* buildInSteps(this.account, id, notes, this.#now)
      if (peerState.revision === revision) peerState.conversation ??= this.#complete(built)
    }
  }

  /** Only our own notes change it, so a burst of theirs does not rebuild the conversation for each. */
  status(id: string): ContactStatus {
    const peerState = this.#peerStates.get(id)
    if (!peerState) return 'request'
    if (!isGroupId(id)) return (peerState.status ??= this.conversation(id).status)
    // An invitation is as welcome as the one who made it. One that is over is hidden, like a blocked one.
    const own = this.membership(id)
    if (own?.joinedAt !== undefined) return 'accepted'
    return own?.status === 'invited' ? this.status(own.invitedBy) : 'blocked'
  }

  #complete(conversation: Conversation): Conversation {
    const { peer } = conversation
    if (!isGroupId(peer)) return conversation
    const roster = this.roster(peer)
    return { ...conversation, roster, lifetime: roster?.lifetime, status: this.status(peer) }
  }

  #notes({ written, received }: PeerState): Note[] {
    const notes = [...written.values()].filter((note) => this.#isShown(note, note.clock))
    for (const one of received.values()) {
      if (!written.has(one.note.id) && this.#counts(one)) notes.push(one.note)
    }
    return notes
  }

  #counts({ note, signer, seen }: Received): boolean {
    return this.keyring.wasValidAt(note.sender, signer, seen) && this.#isShown(note, seen)
  }

  #isShown({ group, kind, sender, clock }: Note, seen: number): boolean {
    if (!group || kind === 'seen') return true
    return rules[kind].to !== 'members' && wroteAsMember(this.roster(group)?.people.get(sender), clock, seen)
  }

  #learn(statement: Statement): void {
    const { account } = statement
    this.keyring.add(statement)
    for (const [id, peerState] of this.#peerStates) {
      if (account !== this.account && account !== id && !peerState.roster?.people.has(account)) continue
      invalidate(peerState)
      peerState.status = undefined
    }
  }

  #change(id: string): PeerState {
    const peerState = this.#peerStates.get(id) ?? {
      received: new Map(),
      written: new Map(),
      changes: new Map(),
      revision: 0,
    }
    this.#peerStates.set(id, peerState)
    invalidate(peerState)
    return peerState
  }

  #changeFor(note: Note): PeerState {
    const peerState = this.#change(conversationIdOf(note, this.account))
    if (note.sender !== this.account) return peerState
    peerState.status = undefined
    // Accepting or blocking someone also moves their invitations.
    if (note.kind === 'accept' || note.kind === 'block') for (const group of this.groups()) this.#change(group)
    return peerState
  }
}

function invalidate(peerState: PeerState): void {
  peerState.conversation = undefined
  peerState.revision++
}
