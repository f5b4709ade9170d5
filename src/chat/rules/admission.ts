import type { ChatState } from './chat-state.ts'
import { groupOf } from '../protocol/change.ts'
import type { Opened } from '../protocol/cipher.ts'
import { clockToleranceMs, rules, type Note } from '../protocol/note.ts'
import { decodePacket, type Packet } from '../protocol/wire.ts'

/** Notes kept from someone who has not been accepted. */
export const maxRequestNotes = 50
/** Strangers who may be waiting at once. */
export const maxRequests = 500
/** Notes taken from one contact in a minute of envelope time. */
export const maxNotesPerMinute = 1000
/** Open invitations to groups from one stranger. */
export const maxInvitations = 5
/** Roster changes kept for all open invitations from strangers together. */
const maxInvitationChanges = 10_000

export interface SignedPacket extends Packet {
  sender: string
  signer: string
  /** The group that all its notes and changes belong to. */
  group?: string
}

/**
 * The checks that need nothing but the packet. Its signature covers neither recipient nor time, so whoever could
 * read it once can encrypt it again for anyone, at any time.
 */
export function readPacket(
  opened: Opened | undefined,
  reader: { app: string; account: string; timestamp: number },
): SignedPacket | undefined {
  if (!opened?.signer) return undefined
  let packet: Packet
  try {
    packet = decodePacket(opened.payload)
  } catch {
    return undefined
  }
  const sender = packet.notes[0]?.sender
  const latest = reader.timestamp + clockToleranceMs
  if (!sender || packet.app !== reader.app || packet.sent > latest) return undefined
  const group = packet.notes[0]?.group
  if ([...packet.statements, ...(packet.dailyKeys ?? [])].some(({ account }) => account !== sender)) return undefined
  if (packet.notes.some((note) => note.sender !== sender || note.group !== group)) return undefined
  if (packet.changes?.some((change) => groupOf(change) !== group || change.clock > latest)) return undefined

  const forReader = ({ recipient, kind }: Note): boolean =>
    sender === reader.account || ((!!group || recipient === reader.account) && rules[kind].to !== 'sender')
  const notes = packet.notes.filter((note) => forReader(note) && note.clock <= latest)
  return notes.length === 0 ? undefined : { ...packet, notes, sender, signer: opened.signer, group }
}

/** Limits what one sender can put on this disk. What it turns away is not acknowledged, and so comes again later. */
export class SenderLimits {
  readonly #chatState: ChatState
  /** By sender and minute. */
  readonly #taken = new Map<string, number>()

  constructor(chatState: ChatState) {
    this.#chatState = chatState
  }

  /** How many more notes a sender may add. */
  room({ sender, notes }: SignedPacket, timestamp: number): number {
    const chatState = this.#chatState
    if (sender === chatState.account) return Infinity
    const status = chatState.status(sender)
    if (status === 'blocked') return 0
    if (status === 'accepted') return this.roomInMinute(sender, timestamp)
    const held = chatState.received(sender).size
    const speaks = notes.some(({ kind }) => kind === 'text')
    const joins = chatState.conversation(sender).messages.length === 0 && (speaks || held === 0)
    return joins && this.#waiting(speaks) >= maxRequests ? 0 : maxRequestNotes - held
  }

  /** How many more notes a contact, or a member of one of our groups, may add. */
  roomInMinute(sender: string, timestamp: number): number {
    return Math.min(...allowances(sender, timestamp).map(([slot, most]) => most - (this.#taken.get(slot) ?? 0)))
  }

  /** Whether `changes` more may be kept for a group that the user has not joined. */
  hasRoomForInvitation(group: string, inviter: string, changes: number): boolean {
    const chatState = this.#chatState
    const status = chatState.status(inviter)
    if (status !== 'request') return status === 'accepted'
    const waiting = chatState.groups().filter((id) => chatState.status(id) === 'request')
    const others = waiting.filter((id) => id !== group)
    const theirs = others.filter((id) => chatState.membership(id)?.invitedBy === inviter)
    const kept = waiting.reduce((sum, id) => sum + chatState.changes(id).size, 0)
    return theirs.length < maxInvitations && others.length < maxRequests && kept + changes <= maxInvitationChanges
  }

  count(sender: string, timestamp: number, notes: number): void {
    if (this.#taken.size > 10_000) this.#taken.clear()
    for (const [slot] of allowances(sender, timestamp)) this.#taken.set(slot, (this.#taken.get(slot) ?? 0) + notes)
  }

  /** Strangers with no message to show are counted apart: the user cannot see them, and so cannot clear them. */
  #waiting(shown: boolean): number {
    const all = this.#chatState.peers().filter((peer) => this.#chatState.status(peer) === 'request')
    return all.filter((peer) => this.#chatState.conversation(peer).messages.length > 0 === shown).length
  }
}

/** A live envelope can claim any past minute, so a wider limit goes by this browser's own time. */
function allowances(sender: string, timestamp: number): [slot: string, most: number][] {
  return [
    [`${sender}/sent/${Math.floor(timestamp / 60_000)}`, maxNotesPerMinute],
    [`${sender}/read/${Math.floor(performance.now() / 60_000)}`, 10 * maxNotesPerMinute],
  ]
}
