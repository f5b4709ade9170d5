import type { Book } from './book.ts'
import type { Opened } from './cipher.ts'
import { clockTolerance, rules, type Note } from './note.ts'
import { decodePacket, type Packet } from './wire.ts'

/** Notes kept from someone who has not been accepted. */
export const maxRequestNotes = 50
/** Strangers who may be waiting at once. */
export const maxRequests = 500
/** Notes taken from one contact in a minute of envelope time. */
export const maxNotesPerMinute = 1000

export interface SignedPacket extends Packet {
  sender: string
  signer: string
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
  const latest = reader.timestamp + clockTolerance
  if (!sender || packet.app !== reader.app || packet.sent > latest) return undefined
  if (packet.statements.some(({ account }) => account !== sender)) return undefined
  if (packet.notes.some((note) => note.sender !== sender)) return undefined

  const forReader = ({ recipient, kind }: Note): boolean =>
    sender === reader.account || (recipient === reader.account && rules[kind].to !== 'sender')
  const notes = packet.notes.filter((note) => forReader(note) && note.clock <= latest)
  return notes.length === 0 ? undefined : { ...packet, notes, sender, signer: opened.signer }
}

/** Limits what one sender can put on this disk. What it turns away is not acknowledged, and so comes again later. */
export class FloodGate {
  readonly #book: Book
  /** By sender and minute. */
  readonly #taken = new Map<string, number>()

  constructor(book: Book) {
    this.#book = book
  }

  /** How many more notes a sender may add. */
  room(sender: string, timestamp: number): number {
    const book = this.#book
    if (sender === book.account) return Infinity
    const { standing } = book.conversation(sender)
    if (standing === 'blocked') return 0
    if (standing === 'accepted') return maxNotesPerMinute - (this.#taken.get(slot(sender, timestamp)) ?? 0)
    const held = book.countReceived(sender)
    const waiting = (): number => book.peers().filter((peer) => book.conversation(peer).standing === 'request').length
    return held === 0 && waiting() >= maxRequests ? 0 : maxRequestNotes - held
  }

  count(sender: string, timestamp: number, notes: number): void {
    if (this.#taken.size > 10_000) this.#taken.clear()
    this.#taken.set(slot(sender, timestamp), (this.#taken.get(slot(sender, timestamp)) ?? 0) + notes)
  }
}

const slot = (sender: string, timestamp: number): string => `${sender}/${Math.floor(timestamp / 60_000)}`
