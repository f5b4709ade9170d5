import { byClock, rules, type Note } from '../protocol/note.ts'

export interface Message {
  id: string
  sender: string
  clock: number
  /** Empty once deleted. */
  text: string
  replyTo?: string
  edited: boolean
  deleted: boolean
  /** At most one from each side. */
  reactions: { sender: string; emoji: string }[]
  /** What the other side has said of a message of ours. */
  receipt?: 'delivered' | 'read'
}

/** How far a message of our own has come. `held`: the recipient has no chat key that we know of. */
export type Progress = 'held' | 'queued' | 'sent' | 'stored' | 'delivered' | 'read'

/** `request`: the user has neither written to them nor accepted them. */
export type ContactStatus = 'request' | 'accepted' | 'blocked'

export interface Conversation {
  peer: string
  status: ContactStatus
  /** The note that set the standing. */
  decision?: Note
  messages: Message[]
  byId: Map<string, Message>
  /** The ids of their messages that no device of ours has shown. */
  unread: string[]
  /** The ids of our notes that they have acknowledged. */
  acknowledged: Set<string>
  /** For each of their notes that wants an acknowledgement, the clock of our latest one, or 0. */
  answered: Map<string, number>
  /** In order, without repeats. */
  notes: Note[]
}

/** What a set of notes between two accounts amounts to. Neither their order nor repeats make a difference. */
export function buildConversation(account: string, peer: string, all: Iterable<Note>): Conversation {
  const notes = [...all].sort(byClock).filter((note, index, sorted) => note.id !== sorted[index - 1]?.id)
  const byId = new Map<string, Message>()
  const answered = new Map<string, number>()
  for (const { id, sender, clock, kind, text, refs } of notes) {
    if (sender === peer && rules[kind].acknowledged) answered.set(id, 0)
    if (kind !== 'text') continue
    byId.set(id, { id, sender, clock, text, replyTo: refs[0], edited: false, deleted: false, reactions: [] })
  }

  const acknowledged = new Set<string>()
  const shown = new Set<string>()
  let decision: Note | undefined
  for (const note of notes) {
    const { kind, sender, refs, clock } = note
    if (kind === 'edit' || kind === 'delete' || kind === 'react') amend(byId.get(refs[0]!), note)
    else if (sender === peer) {
      if (kind !== 'delivered' && kind !== 'read') continue
      for (const id of refs) {
        acknowledged.add(id)
        const message = byId.get(id)
        if (message?.sender === account && message.receipt !== 'read') message.receipt = kind
      }
    } else if (kind === 'accept' || kind === 'block') decision = note
    else if (kind !== 'text') {
      for (const id of refs) {
        if (kind !== 'delivered') shown.add(id)
        if (kind !== 'seen' && answered.has(id)) answered.set(id, clock)
      }
    }
  }

  const messages = [...byId.values()]
  const unread = messages.filter(({ id, sender, deleted }) => sender === peer && !deleted && !shown.has(id))
  const welcome = decision || messages.some(({ sender }) => sender === account)
  const status = decision?.kind === 'block' ? 'blocked' : welcome ? 'accepted' : 'request'
  return { peer, status, decision, messages, byId, unread: unread.map(({ id }) => id), acknowledged, answered, notes }
}

/** Notes come in order, so the latest edit or reaction wins. A deletion is final. */
function amend(message: Message | undefined, { kind, sender, text }: Note): void {
  if (!message || message.deleted) return
  if (kind === 'react') {
    message.reactions = message.reactions.filter((reaction) => reaction.sender !== sender)
    if (text) message.reactions.push({ sender, emoji: text })
  } else if (sender === message.sender) {
    Object.assign(message, kind === 'edit' ? { text, edited: true } : { text: '', deleted: true, reactions: [] })
  }
}

/** The Lamport clock of the note that follows these, which are in order. */
export function nextClock(notes: Note[], now: number): number {
  return Math.max(Math.floor(now), (notes.at(-1)?.clock ?? 0) + 1)
}
