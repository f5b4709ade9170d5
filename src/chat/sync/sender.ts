import { chunked } from '../../async/chunk.ts'
import { packBySize } from '../../waku/channel/pack.ts'
import { isGroupId, maxRefs, rules, type Note } from '../protocol/note.ts'
import { withNoteId } from '../protocol/wire.ts'
import { nextClock, type Conversation } from '../rules/conversation.ts'
import { dispatchEvent, noteEvent, withdrawalId, type ChatEvent } from '../rules/events.ts'
import { dueSends, otherDevices, decisionsToRepeat, unsettled, type DueSend } from '../rules/resend.ts'
import type { Context } from './context.ts'
import type { Inboxes } from './inboxes.ts'
import type { KeyDirectory } from './key-directory.ts'
import { noteWeight, post, sendContext } from './post.ts'

export interface SenderContext extends Context {
  keys: KeyDirectory
  inboxes: Inboxes
}

/** Further ahead of the network's time than any note that was received can be. */
const farAheadMs = 300_000
/** How long receipts wait after the disk has refused what they would acknowledge. */
const savePauseMs = 2000

/** Acknowledges what has come, and hands the outbox the one-to-one notes and the read marks that are due. */
export class ChatSender {
  readonly #context: SenderContext
  readonly #unsettled = new WeakMap<Conversation, Note[]>()
  #saveFailed = -Infinity

  constructor(context: SenderContext) {
    this.#context = context
  }

  async round(): Promise<void> {
    const { chatState, persistence, keys } = this.#context
    for (const peer of chatState.peers()) if (this.#waitsForKey(peer)) keys.keepFollowing(peer)
    const busy = [...chatState.peers(), ...chatState.groups()].filter((peer) => this.#hasWork(peer))
    const reminding = this.#decisionsToRepeat().length > 0
    if (busy.length === 0 && !reminding) return
    // Nothing is encrypted for a key that may have been revoked while this browser was away.
    const ready = busy.filter((peer) => !this.#isContact(peer) || keys.ensureFresh(peer))
    if (!keys.ensureFresh(chatState.account) || (ready.length === 0 && !reminding)) return
    await persistence.inTurn(async () => {
      for (const peer of ready) {
        await this.#restamp(peer)
        await this.#acknowledge(peer)
        await this.#dispatch(peer)
      }
      await this.#send(this.#decisionsToRepeat(), chatState.account, [], otherDevices(chatState))
    })
  }

  #isContact(peer: string): boolean {
    return !isGroupId(peer) && this.#context.chatState.status(peer) === 'accepted'
  }

  #waitsForKey(peer: string): boolean {
    const { chatState } = this.#context
    if (!this.#isContact(peer) || chatState.keyring.reachable(peer).length > 0) return false
    return this.#pending(chatState.conversation(peer)).some(({ kind }) => rules[kind].to !== 'sender')
  }

  #hasWork(peer: string): boolean {
    return this.#dueSends(peer).length > 0 || this.#owed(peer).length > 0 || this.#misdated(peer).length > 0
  }

  #pending(conversation: Conversation): Note[] {
    const notes = this.#unsettled.get(conversation) ?? unsettled(this.#context.chatState, conversation)
    this.#unsettled.set(conversation, notes)
    return notes
  }

  #dueSends(peer: string): DueSend[] {
    const { chatState, client } = this.#context
    const conversation = chatState.conversation(peer)
    const pending = this.#pending(conversation)
    return pending.length === 0 ? [] : dueSends(chatState, conversation, pending, sendContext(client))
  }

  #decisionsToRepeat(): Note[] {
    const { chatState, client } = this.#context
    return decisionsToRepeat(chatState, client.clock.now(), client.retention)
  }

  /** A note that was sent again after our acknowledgement shows that the acknowledgement was lost. */
  #owed(peer: string): string[] {
    const { answered } = this.#context.chatState.conversation(peer)
    const owed: string[] = []
    if (!this.#isContact(peer) || performance.now() - this.#saveFailed < savePauseMs) return owed
    for (const [id, clock] of answered) if (clock === 0 || this.#context.inboxes.lastRepeat(id) > clock) owed.push(id)
    return owed
  }

  async #acknowledge(peer: string): Promise<void> {
    const { chatState, client, persistence, inboxes } = this.#context
    const owed = this.#owed(peer).filter((id) => !inboxes.isArriving(id))
    if (owed.length > 0 && !(await inboxes.save())) {
      this.#saveFailed = performance.now()
      return
    }
    for (const refs of chunked(owed, maxRefs)) {
      const clock = Math.max(
        nextClock(chatState.conversation(peer).notes, client.clock.now()),
        ...refs.map((id) => inboxes.lastRepeat(id)),
      )
      const body = { sender: chatState.account, recipient: peer, clock, text: '', refs }
      await persistence.write([noteEvent(withNoteId({ ...body, kind: 'delivered' }))])
    }
  }

  #misdated(peer: string): Note[] {
    const { chatState, client } = this.#context
    const { notes } = chatState.conversation(peer)
    const ahead = notes.slice(notes.findLastIndex(({ clock }) => clock < client.clock.now() + farAheadMs) + 1)
    return ahead.filter(({ id }) => chatState.written(peer).has(id) && !chatState.dispatches.has(id))
  }

  /** Notes written offline on a device whose date is ahead would be dropped by their reader. */
  async #restamp(peer: string): Promise<void> {
    const { chatState, client, persistence } = this.#context
    const newIds = new Map<string, string>()
    const now = client.clock.now()
    const wellDated = chatState.conversation(peer).notes.filter((note) => note.clock < now + farAheadMs)
    let clock = nextClock(wellDated, now)
    const events = this.#misdated(peer).flatMap((note): ChatEvent[] => {
      const again = withNoteId({ ...note, clock: clock++, refs: note.refs.map((id) => newIds.get(id) ?? id) })
      newIds.set(note.id, again.id)
      return [{ type: 'withdrawal', id: withdrawalId(note), note }, noteEvent(again)]
    })
    await persistence.write(events)
  }

  async #dispatch(peer: string): Promise<void> {
    // The date may have jumped since the round began. What has once been sent is not dated again.
    if (!this.#context.client.clock.verified) return
    const alike = Map.groupBy(this.#dueSends(peer), ({ peerKeys, ownKeys }) => `${peerKeys} ${ownKeys}`)
    for (const group of alike.values()) {
      const { peerKeys, ownKeys } = group[0]!
      const notes = group.map(({ note }) => note)
      await this.#send(notes, peer, peerKeys, ownKeys)
    }
    this.#unsettled.delete(this.#context.chatState.conversation(peer))
  }

  async #send(all: Note[], peer: string, peerKeys: string[], ownKeys: string[]): Promise<void> {
    const { chatState, client, persistence } = this.#context
    for (const notes of packBySize(all, noteWeight)) {
      if (!chatState.signingKey()) return
      const letters = await post(this.#context, peer, peerKeys, { notes })
      await post(this.#context, chatState.account, ownKeys, { notes })
      const keys = [...peerKeys, ...ownKeys]
      await persistence.write([
        dispatchEvent({ notes: notes.map(({ id }) => id), keys, letters, time: client.clock.now() }),
      ])
    }
  }
}
