import { packBySize } from '../../waku/channel/republish.ts'
import { onItsWay } from '../../waku/outbox/outbox.ts'
import { inBatches } from '../../async/chunk.ts'
import { noteFact, withdrawalId, type Fact, type Secret } from './chat-state.ts'
import { withCipher } from '../protocol/cipher-thread.ts'
import type { Context } from './context.ts'
import { nextClock, type Conversation } from '../rules/conversation.ts'
import { maxRefs, type Note } from '../protocol/note.ts'
import { errands, otherDevices, reminders, unsettled, type Errand } from '../rules/resend.ts'
import { inboxTopic } from '../protocol/topic.ts'
import { encodeBody, encodePacket, fitStatements, identify } from '../protocol/wire.ts'

export interface CourierHost extends Context {
  /** Whether this account's keys have been checked lately. */
  keysFresh(account: string): boolean
  /** When the sender last sent a note that had come before. */
  repeated(id: string): number
  /** Whether a note has come too lately for `saveReceived` to cover it. */
  arriving(id: string): boolean
  /** Resolves to whether what has been received is kept as well as this browser means to keep it. */
  saveReceived(): Promise<boolean>
}

/** Further ahead of the network's time than any note that was received can be. */
const farAhead = 300_000
/** A packet is at most two thirds notes, and the rest key statements. */
const statementBytes = 40_000
/** How long receipts wait after the disk has refused what they would acknowledge. */
const savePause = 2000
const noteWeight = (note: Note): number => 1.5 * (encodeBody(note).length + 40)

/** Acknowledges what has come, and hands the outbox what is due. */
export class Courier {
  readonly #host: CourierHost
  readonly #unsettled = new WeakMap<Conversation, Note[]>()
  #saveFailed = -Infinity

  constructor(host: CourierHost) {
    this.#host = host
  }

  /** Gives the pause before the next round. */
  async round(): Promise<number> {
    const { book, journal, keysFresh } = this.#host
    const busy = book.signingKey() ? book.peers().filter((peer) => this.#hasWork(peer)) : []
    const reminding = !!book.signingKey() && this.#reminders().length > 0
    if (busy.length === 0 && !reminding) return 1000
    // Nothing is encrypted for a key that may have been revoked while this browser was away.
    const ready = busy.filter((peer) => book.conversation(peer).standing !== 'accepted' || keysFresh(peer))
    if (!keysFresh(book.account) || (ready.length === 0 && !reminding)) return 200
    await journal.inTurn(async () => {
      for (const peer of ready) {
        await this.#restamp(peer)
        await this.#acknowledge(peer)
        await this.#dispatch(peer)
      }
      await this.#send(this.#reminders(), book.account, [], otherDevices(book))
    })
    return 200
  }

  #hasWork(peer: string): boolean {
    return this.#errands(peer).length > 0 || this.#owed(peer).length > 0 || this.#misdated(peer).length > 0
  }

  #pending(conversation: Conversation): Note[] {
    const notes = this.#unsettled.get(conversation) ?? unsettled(this.#host.book, conversation)
    this.#unsettled.set(conversation, notes)
    return notes
  }

  #errands(peer: string): Errand[] {
    const { book, client } = this.#host
    const conversation = book.conversation(peer)
    const underWay = (letter: string): boolean => {
      const item = client.outbox.items.get(letter)
      return !!item && onItsWay(item)
    }
    const moment = { now: client.clock.now(), retention: client.retention, underWay }
    return errands(book, conversation, this.#pending(conversation), moment)
  }

  #reminders(): Note[] {
    const { book, client } = this.#host
    return reminders(book, client.clock.now(), client.retention)
  }

  /** A note that was sent again after our acknowledgement shows that the acknowledgement was lost. */
  #owed(peer: string): string[] {
    const { standing, answered } = this.#host.book.conversation(peer)
    const owed: string[] = []
    if (standing !== 'accepted' || performance.now() - this.#saveFailed < savePause) return owed
    for (const [id, clock] of answered) if (clock === 0 || this.#host.repeated(id) > clock) owed.push(id)
    return owed
  }

  async #acknowledge(peer: string): Promise<void> {
    const { book, client, journal, repeated, arriving, saveReceived } = this.#host
    const owed = this.#owed(peer).filter((id) => !arriving(id))
    if (owed.length > 0 && !(await saveReceived())) {
      this.#saveFailed = performance.now()
      return
    }
    for (const refs of inBatches(owed, maxRefs)) {
      const clock = Math.max(nextClock(book.conversation(peer).notes, client.clock.now()), ...refs.map(repeated))
      const body = { sender: book.account, recipient: peer, clock, text: '', refs }
      await journal.write([noteFact(identify({ ...body, kind: 'delivered' }))])
    }
  }

  #misdated(peer: string): Note[] {
    const { book, client } = this.#host
    const { notes } = book.conversation(peer)
    const ahead = notes.slice(notes.findLastIndex(({ clock }) => clock < client.clock.now() + farAhead) + 1)
    return ahead.filter(({ id }) => book.written(peer).has(id) && !book.dispatches.has(id))
  }

  /** Notes written offline on a device whose date is ahead would be dropped by their reader. */
  async #restamp(peer: string): Promise<void> {
    const { book, client, journal } = this.#host
    const newIds = new Map<string, string>()
    const now = client.clock.now()
    const sound = book.conversation(peer).notes.filter((note) => note.clock < now + farAhead)
    let clock = nextClock(sound, now)
    const facts = this.#misdated(peer).flatMap((note): Fact[] => {
      const again = identify({ ...note, clock: clock++, refs: note.refs.map((id) => newIds.get(id) ?? id) })
      newIds.set(note.id, again.id)
      return [{ type: 'withdrawal', id: withdrawalId(note), note }, noteFact(again)]
    })
    await journal.write(facts)
  }

  async #dispatch(peer: string): Promise<void> {
    const alike = Map.groupBy(this.#errands(peer), ({ peerKeys, ownKeys }) => `${peerKeys} ${ownKeys}`)
    for (const group of alike.values()) {
      const { peerKeys, ownKeys } = group[0]!
      const notes = group.map(({ note }) => note)
      await this.#send(notes, peer, peerKeys, ownKeys)
    }
    this.#unsettled.delete(this.#host.book.conversation(peer))
  }

  async #send(all: Note[], peer: string, peerKeys: string[], ownKeys: string[]): Promise<void> {
    const { book, client, journal } = this.#host
    for (const notes of packBySize(all, noteWeight)) {
      const secret = book.signingKey()
      if (!secret) return
      const letters = await this.#post(notes, secret, peer, peerKeys)
      await this.#post(notes, secret, book.account, ownKeys)
      const keys = [...peerKeys, ...ownKeys]
      const dispatch = { notes: notes.map(({ id }) => id), keys, letters, time: client.clock.now() }
      await journal.write([{ type: 'dispatch', id: crypto.randomUUID(), dispatch }])
    }
  }

  async #post(notes: Note[], { secret }: Secret, account: string, keys: string[]): Promise<string[]> {
    const { app, book, client } = this.#host
    const statements = fitStatements(book.ownStatements(), statementBytes)
    const packet = encodePacket({ app, sent: Math.floor(client.clock.now()), statements, notes })
    const letters: string[] = []
    for (const key of keys) {
      const payload = await withCipher((cipher) => cipher.seal(packet, secret, key))
      const id = crypto.randomUUID()
      await client.outbox.send({ id, label: 'Chat message', topic: inboxTopic(app, account), payload, version: 1 })
      letters.push(id)
    }
    return letters
  }
}
