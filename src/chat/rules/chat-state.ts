import { buildConversation, type Conversation, type ContactStatus } from './conversation.ts'
import { Keyring } from '../keys/keyring.ts'
import { peerOf, type Note } from '../protocol/note.ts'
import type { Statement } from '../keys/key-statement.ts'

/** One handing-over of notes to the outbox. */
export interface Dispatch {
  notes: string[]
  /** The keys that they were encrypted for. */
  keys: string[]
  /** The outbox's ids of the copies for the other side. */
  letters: string[]
  time: number
}

/** What this browser has made, learnt or done. Facts only add up, so tabs and backups merge by union. */
export type ChatEvent = { id: string } & (
  | { type: 'secret'; secret: string; key: string; since?: number }
  | { type: 'statement'; statement: Statement }
  | { type: 'note'; note: Note }
  | { type: 'withdrawal'; note: Note }
  | { type: 'dispatch'; dispatch: Dispatch }
)

export type Secret = Extract<ChatEvent, { type: 'secret' }>

/** A note as it came from the network. */
export interface Received {
  note: Note
  signer: string
  /** When this browser, or a Store node before it, first had it. */
  seen: number
}

interface PeerState {
  /** By note id and signer. */
  received: Map<string, Received>
  written: Map<string, Note>
  conversation?: Conversation
  status?: ContactStatus
}

/** Everything that this browser knows of one account's chat, in memory. */
export class ChatState {
  readonly account: string
  readonly keyring = new Keyring()
  readonly events = new Map<string, ChatEvent>()
  readonly secrets: Secret[] = []
  /** The keys among `secrets` that have gone into a backup, or come out of one. */
  readonly copied = new Set<string>()
  /** By note id. */
  readonly dispatches = new Map<string, Dispatch[]>()
  readonly #peerStates = new Map<string, PeerState>()

  constructor(account: string) {
    this.account = account
  }

  add(event: ChatEvent): void {
    if (this.events.has(event.id)) return
    this.events.set(event.id, event)
    if (event.type === 'secret') this.secrets.push(event)
    else if (event.type === 'statement') this.#learn(event.statement)
    else if (event.type === 'dispatch') {
      const { dispatch } = event
      for (const id of dispatch.notes) this.dispatches.set(id, [...(this.dispatches.get(id) ?? []), dispatch])
    } else {
      const { written } = this.#changePeerState(event.note)
      if (this.events.has(withdrawalId(event.note))) written.delete(event.note.id)
      else written.set(event.note.id, event.note)
    }
  }

  receive(received: Received): void {
    const id = receivedId(received)
    const { note, signer, seen } = received
    const peerState = this.#peerStates.get(peerOf(note, this.account))
    const known = peerState?.received.get(id)
    if (known && known.seen <= seen) return
    // Our own copy, or an earlier stamp on a note that counts already, leaves the conversation as it is.
    const counted =
      peerState?.written.has(note.id) || (known && this.keyring.wasValidAt(note.sender, signer, known.seen))
    ;(peerState && counted ? peerState : this.#changePeerState(note)).received.set(id, received)
  }

  hasReceived(received: Received): boolean {
    return !!this.#peerStates.get(peerOf(received.note, this.account))?.received.has(receivedId(received))
  }

  /** The key that this browser signs with, unless chat is off here or the key has been revoked. */
  signingKey(): Secret | undefined {
    return this.secrets.find(({ key }) => this.keyring.wasValidAt(this.account, key, Infinity))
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

  peers(): string[] {
    return [...this.#peerStates.keys()]
  }

  countReceived(peer: string): number {
    return this.#peerStates.get(peer)?.received.size ?? 0
  }

  /** The notes that were written in this browser, which is the one to see them delivered. */
  written(peer: string): ReadonlyMap<string, Note> {
    return this.#peerStates.get(peer)?.written ?? new Map()
  }

  /** The same object until something in it changes. */
  conversation(peer: string): Conversation {
    const peerState = this.#peerStates.get(peer)
    if (!peerState) return buildConversation(this.account, peer, [])
    const isAuthentic = ({ note, signer, seen }: Received): boolean =>
      this.keyring.wasValidAt(note.sender, signer, seen)
    return (peerState.conversation ??= buildConversation(this.account, peer, [
      ...peerState.written.values(),
      ...[...peerState.received.values()].filter(isAuthentic).map(({ note }) => note),
    ]))
  }

  /** Only our own notes change it, so a burst of theirs does not rebuild the conversation for each. */
  status(peer: string): ContactStatus {
    const peerState = this.#peerStates.get(peer)
    return peerState ? (peerState.status ??= this.conversation(peer).status) : 'request'
  }

  #learn(statement: Statement): void {
    this.keyring.add(statement)
    const own = statement.account === this.account
    for (const peerState of own ? this.#peerStates.values() : [this.#peerStates.get(statement.account)]) {
      if (peerState) peerState.conversation = peerState.status = undefined
    }
  }

  #changePeerState(note: Note): PeerState {
    const peer = peerOf(note, this.account)
    const peerState: PeerState = this.#peerStates.get(peer) ?? { received: new Map(), written: new Map() }
    this.#peerStates.set(peer, peerState)
    peerState.conversation = undefined
    if (note.sender === this.account) peerState.status = undefined
    return peerState
  }
}

export const receivedId = ({ note, signer }: Received): string => `${note.id}/${signer}`
export const withdrawalId = (note: Note): string => `withdrawal/${note.id}`
export const noteEvent = (note: Note): ChatEvent => ({ type: 'note', id: note.id, note })
