import { byClock, rules, type Note } from '../protocol/note.ts'
import type { Roster } from './roster.ts'

export interface Message {
  id: string
  sender: string
  clock: number
  /** Empty once deleted. */
  text: string
  replyTo?: string
  edited: boolean
  deleted: boolean
  /** The seconds after `clock` at which it disappears. */
  lifetime?: number
  /** At most one from each person. */
  reactions: { sender: string; emoji: string }[]
  /** What the other side has said of a message of ours. */
  receipt?: 'delivered' | 'read'
}

/** How far a message of our own has come. `held`: the recipient has no chat key that we know of. */
export type Progress = 'held' | 'queued' | 'sent' | 'stored' | 'delivered' | 'read'

/** `request`: the user has neither written to them nor accepted them. */
export type ContactStatus = 'request' | 'accepted' | 'blocked'

export interface Conversation {
  /** The other side's address, or the group's id. */
  peer: string
  /** Only a group has one. */
  roster?: Roster
  status: ContactStatus
  /** The note that set the status. */
  decision?: Note
  /** The seconds after which new messages disappear. */
  lifetime?: number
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
  /** The ids of the notes whose words have been deleted, and of those whose time is up. */
  deleted: Set<string>
  expired: Set<string>
  /** When the next message disappears. */
  nextExpiry: number
}

const notesPerStep = 2000

/** What a set of notes amounts to at the time `now`. Neither their order nor repeats make a difference. */
export function buildConversation(account: string, peer: string, notes: Iterable<Note>, now = 0): Conversation {
  const steps = buildInSteps(account, peer, notes, now)
  let step = steps.next()
  while (!step.done) step = steps.next()
  return step.value
}

/** As `buildConversation`, with pauses in which a page that is loading a long history can respond. */
export function* buildInSteps(
  account: string,
  peer: string,
  all: Iterable<Note>,
  now: number,
): Generator<void, Conversation> {
  const notes = [...all].sort(byClock).filter((note, index, sorted) => note.id !== sorted[index - 1]?.id)
  const conversation: Conversation = {
    peer,
    status: 'request',
    messages: [],
    byId: new Map(),
    unread: [],
    acknowledged: new Set(),
    answered: new Map(),
    notes,
    deleted: new Set(),
    expired: new Set(),
    nextExpiry: Infinity,
  }
  for (let index = 0; index < notes.length; index++) {
    if (index % notesPerStep === 0) yield
    addMessage(conversation, notes[index]!, account, now)
  }
  const shown = new Set<string>()
  for (let index = 0; index < notes.length; index++) {
    if (index % notesPerStep === 0) yield
    applyNote(conversation, notes[index]!, account, shown)
  }
  findErasable(conversation)

  const messages = [...conversation.byId.values()]
  const unread = messages.filter(({ id, sender, deleted }) => sender !== account && !deleted && !shown.has(id))
  const { decision } = conversation
  const welcome = decision || notes.some(({ sender, kind }) => sender === account && kind === 'text')
  const status = decision?.kind === 'block' ? 'blocked' : welcome ? 'accepted' : 'request'
  // A device that came after the timer was set learns of it from the messages.
  const timer = notes.findLast(({ kind }) => kind === 'timer') ?? notes.findLast(({ kind }) => kind === 'text')
  return { ...conversation, status, messages, lifetime: timer?.lifetime, unread: unread.map(({ id }) => id) }
}

/** When a note's words disappear. */
export function expiryOf({ kind, clock, lifetime }: Note): number {
  return lifetime && (kind === 'text' || kind === 'edit') ? clock + lifetime * 1000 : Infinity
}

function addMessage(conversation: Conversation, note: Note, account: string, now: number): void {
  const { id, sender, clock, kind, text, refs, lifetime } = note
  if (sender !== account && rules[kind].acknowledged) conversation.answered.set(id, 0)
  if (kind !== 'text' && kind !== 'edit') return
  const expiry = expiryOf(note)
  if (expiry <= now) {
    conversation.expired.add(id)
    return
  }
  conversation.nextExpiry = Math.min(conversation.nextExpiry, expiry)
  if (kind !== 'text') return
  // A text with no words has been erased.
  const deleted = text === ''
  conversation.byId.set(id, {
    id,
    sender,
    clock,
    text,
    replyTo: refs[0],
    lifetime,
    edited: false,
    deleted,
    reactions: [],
  })
}

/** Applies what a note says about messages or about the conversation. `shown` collects what the user has read. */
function applyNote(conversation: Conversation, note: Note, account: string, shown: Set<string>): void {
  const { byId, acknowledged, answered } = conversation
  const { kind, sender, refs, clock } = note
  const isReceipt = kind === 'delivered' || kind === 'read'
  if (kind === 'edit' || kind === 'delete' || kind === 'react') amend(byId.get(refs[0]!), note)
  else if (sender !== account) {
    if (!isReceipt) return
    for (const id of refs) {
      acknowledged.add(id)
      const message = byId.get(id)
      if (message?.sender === account && message.receipt !== 'read') message.receipt = kind
    }
  } else if (kind === 'accept' || kind === 'block') conversation.decision = note
  else if (isReceipt || kind === 'seen') {
    for (const id of refs) {
      if (kind !== 'delivered') shown.add(id)
      if (isReceipt && answered.has(id)) answered.set(id, clock)
    }
  }
}

/** A message takes its edits with it, also where the message itself has never arrived. */
function findErasable({ notes, byId, deleted, expired }: Conversation): void {
  const deletions = new Set<string>()
  for (const { kind, sender, refs } of notes) {
    if (kind !== 'delete') continue
    deletions.add(`${sender}/${refs[0]}`)
    if (byId.get(refs[0]!)?.sender === sender) deleted.add(refs[0]!)
  }
  for (const { id, kind, sender, refs } of notes) {
    if (kind !== 'edit') continue
    if (deletions.has(`${sender}/${refs[0]}`)) deleted.add(id)
    if (expired.has(refs[0]!)) expired.add(id)
  }
}

/** Whether a note's words must not be sent again. */
export function isErased({ deleted, expired }: Conversation, { id, kind, text }: Note): boolean {
  return (kind === 'text' || kind === 'edit') && (text === '' || deleted.has(id) || expired.has(id))
}

/** Notes come in order, so the latest edit or reaction wins. A deletion is final. */
function amend(message: Message | undefined, { kind, sender, text }: Note): void {
  if (!message || message.deleted) return
  if (kind === 'react') {
    message.reactions = message.reactions.filter((reaction) => reaction.sender !== sender)
    if (text) message.reactions.push({ sender, emoji: text })
  } else if (sender === message.sender) {
    const isEdit = kind === 'edit' && text !== ''
    Object.assign(message, isEdit ? { text, edited: true } : { text: '', deleted: true, reactions: [] })
  }
}

/** The Lamport clock of the note that follows these, which are in order. */
export function nextClock(notes: Note[], now: number): number {
  return Math.max(Math.floor(now), (notes.at(-1)?.clock ?? 0) + 1)
}
