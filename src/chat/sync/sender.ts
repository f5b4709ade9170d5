import { packBySize } from '../../waku/channel/republish.ts'
import { isPending } from '../../waku/outbox/outbox.ts'
import { chunked } from '../../async/chunk.ts'
import { noteEvent, withdrawalId, type ChatEvent, type Secret } from '../rules/chat-state.ts'
import { withCipher } from '../protocol/cipher-thread.ts'
import type { Context } from './context.ts'
import { nextClock, type Conversation } from '../rules/conversation.ts'
import { maxRefs, type Note } from '../protocol/note.ts'
import { dueSends, otherDevices, decisionsToRepeat, unsettled, type DueSend } from '../rules/resend.ts'
import { inboxTopic } from '../protocol/topic.ts'
import { encodeBody, encodePacket, fitStatements, withNoteId } from '../protocol/wire.ts'

export interface SenderHost extends Context {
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
const farAheadMs = 300_000
/** A packet is at most two thirds notes, and the rest key statements. */
const statementBytes = 40_000
/** How long receipts wait after the disk has refused what they would acknowledge. */
const savePauseMs = 2000
const noteWeight = (note: Note): number => 1.5 * (encodeBody(note).length + 40)

/** Acknowledges what has come, and hands the outbox what is due. */
export class ChatSender {
  readonly #host: SenderHost
  readonly #unsettled = new WeakMap<Conversation, Note[]>()
  #saveFailed = -Infinity

  constructor(host: SenderHost) {
    this.#host = host
  }

  /** Gives the pause before the next round. */
  async round(): Promise<number> {
    const { chatState, persistence, keysFresh } = this.#host
    const busy = chatState.signingKey() ? chatState.peers().filter((peer) => this.#hasWork(peer)) : []
    const reminding = !!chatState.signingKey() && this.#decisionsToRepeat().length > 0
    if (busy.length === 0 && !reminding) return 1000
    // Nothing is encrypted for a key that may have been revoked while this browser was away.
    const ready = busy.filter((peer) => chatState.conversation(peer).status !== 'accepted' || keysFresh(peer))
    if (!keysFresh(chatState.account) || (ready.length === 0 && !reminding)) return 200
    await persistence.inTurn(async () => {
      for (const peer of ready) {
        await this.#restamp(peer)
        await this.#acknowledge(peer)
        await this.#dispatch(peer)
      }
      await this.#send(this.#decisionsToRepeat(), chatState.account, [], otherDevices(chatState))
    })
    return 200
  }

  #hasWork(peer: string): boolean {
    return this.#dueSends(peer).length > 0 || this.#owed(peer).length > 0 || this.#misdated(peer).length > 0
  }

  #pending(conversation: Conversation): Note[] {
    const notes = this.#unsettled.get(conversation) ?? unsettled(this.#host.chatState, conversation)
    this.#unsettled.set(conversation, notes)
    return notes
  }

  #dueSends(peer: string): DueSend[] {
    const { chatState, client } = this.#host
    const conversation = chatState.conversation(peer)
    const underWay = (letter: string): boolean => {
      const item = client.outbox.items.get(letter)
      return !!item && isPending(item)
    }
    const moment = { now: client.clock.now(), retention: client.retention, underWay }
    return dueSends(chatState, conversation, this.#pending(conversation), moment)
  }

  #decisionsToRepeat(): Note[] {
    const { chatState, client } = this.#host
    return decisionsToRepeat(chatState, client.clock.now(), client.retention)
  }

  /** A note that was sent again after our acknowledgement shows that the acknowledgement was lost. */
  #owed(peer: string): string[] {
    const { status, answered } = this.#host.chatState.conversation(peer)
    const owed: string[] = []
    if (status !== 'accepted' || performance.now() - this.#saveFailed < savePauseMs) return owed
    for (const [id, clock] of answered) if (clock === 0 || this.#host.repeated(id) > clock) owed.push(id)
    return owed
  }

  async #acknowledge(peer: string): Promise<void> {
    const { chatState, client, persistence, repeated, arriving, saveReceived } = this.#host
    const owed = this.#owed(peer).filter((id) => !arriving(id))
    if (owed.length > 0 && !(await saveReceived())) {
      this.#saveFailed = performance.now()
      return
    }
    for (const refs of chunked(owed, maxRefs)) {
      const clock = Math.max(nextClock(chatState.conversation(peer).notes, client.clock.now()), ...refs.map(repeated))
      const body = { sender: chatState.account, recipient: peer, clock, text: '', refs }
      await persistence.write([noteEvent(withNoteId({ ...body, kind: 'delivered' }))])
    }
  }

  #misdated(peer: string): Note[] {
    const { chatState, client } = this.#host
    const { notes } = chatState.conversation(peer)
    const ahead = notes.slice(notes.findLastIndex(({ clock }) => clock < client.clock.now() + farAheadMs) + 1)
    return ahead.filter(({ id }) => chatState.written(peer).has(id) && !chatState.dispatches.has(id))
  }

  /** Notes written offline on a device whose date is ahead would be dropped by their reader. */
  async #restamp(peer: string): Promise<void> {
    const { chatState, client, persistence } = this.#host
    const newIds = new Map<string, string>()
    const now = client.clock.now()
    const sound = chatState.conversation(peer).notes.filter((note) => note.clock < now + farAheadMs)
    let clock = nextClock(sound, now)
    const events = this.#misdated(peer).flatMap((note): ChatEvent[] => {
      const again = withNoteId({ ...note, clock: clock++, refs: note.refs.map((id) => newIds.get(id) ?? id) })
      newIds.set(note.id, again.id)
      return [{ type: 'withdrawal', id: withdrawalId(note), note }, noteEvent(again)]
    })
    await persistence.write(events)
  }

  async #dispatch(peer: string): Promise<void> {
    const alike = Map.groupBy(this.#dueSends(peer), ({ peerKeys, ownKeys }) => `${peerKeys} ${ownKeys}`)
    for (const group of alike.values()) {
      const { peerKeys, ownKeys } = group[0]!
      const notes = group.map(({ note }) => note)
      await this.#send(notes, peer, peerKeys, ownKeys)
    }
    this.#unsettled.delete(this.#host.chatState.conversation(peer))
  }

  async #send(all: Note[], peer: string, peerKeys: string[], ownKeys: string[]): Promise<void> {
    const { chatState, client, persistence } = this.#host
    for (const notes of packBySize(all, noteWeight)) {
      const secret = chatState.signingKey()
      if (!secret) return
      const letters = await this.#post(notes, secret, peer, peerKeys)
      await this.#post(notes, secret, chatState.account, ownKeys)
      const keys = [...peerKeys, ...ownKeys]
      const dispatch = { notes: notes.map(({ id }) => id), keys, letters, time: client.clock.now() }
      await persistence.write([{ type: 'dispatch', id: crypto.randomUUID(), dispatch }])
    }
  }

  async #post(notes: Note[], { secret }: Secret, account: string, keys: string[]): Promise<string[]> {
    const { app, chatState, client } = this.#host
    const statements = fitStatements(chatState.ownStatements(), statementBytes)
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
