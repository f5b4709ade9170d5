import type { ChatState } from './chat-state.ts'
import type { Statement } from '../keys/key-statement.ts'
import type { Keyring } from '../keys/keyring.ts'
import { groupOf } from '../protocol/change.ts'
import type { Opened } from '../protocol/cipher.ts'
import { clockToleranceMs, rules, type Note } from '../protocol/note.ts'
import { decodePacket, type KeyList, type Packet } from '../protocol/wire.ts'

/** Notes kept from someone who has not been accepted. */
export const maxRequestNotes = 50
/** Strangers who may be waiting at once. */
export const maxRequests = 500
/** Notes taken from one contact in a minute of envelope time. */
export const maxNotesPerMinute = 1000
/** Open invitations to groups from one stranger. */
export const maxInvitations = 5
/** Roster changes kept for all open invitations from strangers together, and again for those that they withdrew. */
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

/** Whether a packet's signing key was valid at `timestamp`, going by the keyring and the packet's verified statements. */
export function isSignerValid(
  keyring: Keyring,
  { sender, signer }: SignedPacket,
  statements: Statement[],
  timestamp: number,
): boolean {
  const { binding, revocation } = keyring.find(sender, signer)
  const news = statements.filter((statement) => statement.key === signer && keyring.lacks(statement))
  const isBound = !!binding || news.some(({ revoked }) => !revoked)
  return isBound && ![revocation, ...news].some((statement) => statement?.revoked && statement.date < timestamp)
}

/** The first revocation and the first daily key of each key that is held. They must not be missed, and cannot pile up. */
export function essentialKeys(keyring: Keyring, { statements, dailyKeys }: KeyList): KeyList {
  return {
    statements: statements.filter(({ account, key, revoked }) => {
      const { binding, revocation } = keyring.find(account, key)
      return revoked && !!binding && !revocation
    }),
    dailyKeys: dailyKeys.filter(({ account, device }) => {
      const { binding, daily } = keyring.find(account, device)
      return !!binding && !daily
    }),
  }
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
    // A newcomer's text counts only if it is among the notes that would be kept.
    const speaks = (held === 0 ? notes.slice(0, maxRequestNotes) : notes).some(({ kind }) => kind === 'text')
    const joins = !hasSpoken(chatState, sender) && (speaks || held === 0)
    return joins && waitingStrangers(chatState, speaks).length >= maxRequests ? 0 : maxRequestNotes - held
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

  /**
   * Whether `changes` more may be kept that end an invitation. The user cannot see withdrawn invitations, and so cannot
   * clear them. Once there are too many, the next stays open until it is answered.
   */
  hasRoomForWithdrawal(group: string, inviter: string, changes: number): boolean {
    const chatState = this.#chatState
    if (chatState.status(inviter) === 'accepted') return true
    const withdrawn = chatState.groups().filter((id) => {
      const { status, joinedAt, invitedBy } = chatState.membership(id)!
      return status === 'removed' && joinedAt === undefined && chatState.status(invitedBy) !== 'accepted'
    })
    const kept = [group, ...withdrawn].reduce((sum, id) => sum + chatState.changes(id).size, 0)
    return withdrawn.length < maxRequests && kept + changes <= maxInvitationChanges
  }

  count(sender: string, timestamp: number, notes: number): void {
    if (this.#taken.size > 10_000) this.#taken.clear()
    for (const [slot] of allowances(sender, timestamp)) this.#taken.set(slot, (this.#taken.get(slot) ?? 0) + notes)
  }
}

/** A text counts even if it has disappeared or its key has been revoked, because its sender's notes are still held. */
function hasSpoken(chatState: ChatState, peer: string): boolean {
  for (const { note } of chatState.received(peer).values()) if (note.kind === 'text') return true
  return false
}

/** Strangers who have sent no text are counted apart: the user cannot see them, and so cannot clear them. */
export function waitingStrangers(chatState: ChatState, withText: boolean): string[] {
  const all = chatState.peers().filter((peer) => chatState.status(peer) === 'request')
  return all.filter((peer) => (hasSpoken(chatState, peer) ? withText : !withText))
}

/** A live envelope can claim any past minute, so a wider limit goes by this browser's own time. */
function allowances(sender: string, timestamp: number): [slot: string, most: number][] {
  return [
    [`${sender}/sent/${Math.floor(timestamp / 60_000)}`, maxNotesPerMinute],
    [`${sender}/read/${Math.floor(performance.now() / 60_000)}`, 10 * maxNotesPerMinute],
  ]
}
