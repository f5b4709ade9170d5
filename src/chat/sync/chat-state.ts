import { converse, type Conversation, type Standing } from '../rules/conversation.ts'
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
export type Fact = { id: string } & (
  | { type: 'secret'; secret: string; key: string; since?: number }
  | { type: 'statement'; statement: Statement }
  | { type: 'note'; note: Note }
  | { type: 'withdrawal'; note: Note }
  | { type: 'dispatch'; dispatch: Dispatch }
)

export type Secret = Extract<Fact, { type: 'secret' }>

/** A note as it came from the network. */
export interface Received {
  note: Note
  signer: string
  /** When this browser, or a Store node before it, first had it. */
  seen: number
}

interface Page {
  /** By note id and signer. */
  received: Map<string, Received>
  written: Map<string, Note>
  conversation?: Conversation
  standing?: Standing
}

/** Everything that this browser knows of one account's chat, in memory. */
export class Book {
  readonly account: string
  readonly keyring = new Keyring()
  readonly facts = new Map<string, Fact>()
  readonly secrets: Secret[] = []
  /** The keys among `secrets` that have gone into a backup, or come out of one. */
  readonly copied = new Set<string>()
  /** By note id. */
  readonly dispatches = new Map<string, Dispatch[]>()
  readonly #pages = new Map<string, Page>()

  constructor(account: string) {
    this.account = account
  }

  add(fact: Fact): void {
    if (this.facts.has(fact.id)) return
    this.facts.set(fact.id, fact)
    if (fact.type === 'secret') this.secrets.push(fact)
    else if (fact.type === 'statement') this.#learn(fact.statement)
    else if (fact.type === 'dispatch') {
      const { dispatch } = fact
      for (const id of dispatch.notes) this.dispatches.set(id, [...(this.dispatches.get(id) ?? []), dispatch])
    } else {
      const { written } = this.#changePage(fact.note)
      if (this.facts.has(withdrawalId(fact.note))) written.delete(fact.note.id)
      else written.set(fact.note.id, fact.note)
    }
  }

  receive(received: Received): void {
    const id = receivedId(received)
    const { note, signer, seen } = received
    const page = this.#pages.get(peerOf(note, this.account))
    const known = page?.received.get(id)
    if (known && known.seen <= seen) return
    // Our own copy, or an earlier stamp on a note that counts already, leaves the conversation as it is.
    const counted = page?.written.has(note.id) || (known && this.keyring.vouches(note.sender, signer, known.seen))
    ;(page && counted ? page : this.#changePage(note)).received.set(id, received)
  }

  hasReceived(received: Received): boolean {
    return !!this.#pages.get(peerOf(received.note, this.account))?.received.has(receivedId(received))
  }

  /** The key that this browser signs with, unless chat is off here or the key has been revoked. */
  signingKey(): Secret | undefined {
    return this.secrets.find(({ key }) => this.keyring.vouches(this.account, key, Infinity))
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
    return [...this.#pages.keys()]
  }

  countReceived(peer: string): number {
    return this.#pages.get(peer)?.received.size ?? 0
  }

  /** The notes that were written in this browser, which is the one to see them delivered. */
  written(peer: string): ReadonlyMap<string, Note> {
    return this.#pages.get(peer)?.written ?? new Map()
  }

  /** The same object until something in it changes. */
  conversation(peer: string): Conversation {
    const page = this.#pages.get(peer)
    if (!page) return converse(this.account, peer, [])
    const genuine = ({ note, signer, seen }: Received): boolean => this.keyring.vouches(note.sender, signer, seen)
    return (page.conversation ??= converse(this.account, peer, [
      ...page.written.values(),
      ...[...page.received.values()].filter(genuine).map(({ note }) => note),
    ]))
  }

  /** Only our own notes change it, so a burst of theirs does not rebuild the conversation for each. */
  standing(peer: string): Standing {
    const page = this.#pages.get(peer)
    return page ? (page.standing ??= this.conversation(peer).standing) : 'request'
  }

  #learn(statement: Statement): void {
    this.keyring.add(statement)
    const own = statement.account === this.account
    for (const page of own ? this.#pages.values() : [this.#pages.get(statement.account)]) {
      if (page) page.conversation = page.standing = undefined
    }
  }

  #changePage(note: Note): Page {
    const peer = peerOf(note, this.account)
    const page: Page = this.#pages.get(peer) ?? { received: new Map(), written: new Map() }
    this.#pages.set(peer, page)
    page.conversation = undefined
    if (note.sender === this.account) page.standing = undefined
    return page
  }
}

export const receivedId = ({ note, signer }: Received): string => `${note.id}/${signer}`
export const withdrawalId = (note: Note): string => `withdrawal/${note.id}`
export const noteFact = (note: Note): Fact => ({ type: 'note', id: note.id, note })
