import { storeToleranceMs, type Envelope } from '../../waku/types.ts'
import type { Note } from '../protocol/note.ts'
import type { KeyList } from '../protocol/wire.ts'
import { essentialKeys, isSignerValid, SenderLimits, type SignedPacket } from '../rules/admission.ts'
import type { Received } from '../rules/events.ts'
import type { Context } from './context.ts'
import { GroupIntake } from './group-intake.ts'
import type { Inbox } from './inbox.ts'
import { verifyKeyList } from './key-watch.ts'

/** A packet can overtake the roster change that makes it welcome. Its sender repeats what still fails after these. */
const triesForRoster = 3

/** Decides which notes of a decrypted packet are kept. */
export class Intake {
  /** For notes that came more than once, when their sender last sent them. A replay cannot move that on. */
  readonly repeated = new Map<string, number>()
  readonly groups: GroupIntake
  readonly #context: Context
  readonly #limits: SenderLimits

  constructor(context: Context) {
    this.#context = context
    this.#limits = new SenderLimits(context.chatState)
    this.groups = new GroupIntake(context, this.#limits)
  }

  async admit(packet: SignedPacket, envelope: Envelope, inbox: Inbox): Promise<Received[]> {
    const { clock } = this.#context.client
    // Nodes push an envelope with any stamp, so the stamp alone does not bound the clock.
    if (envelope.timestamp > clock.now() + 2 * storeToleranceMs) {
      if (!clock.verified) inbox.retryQueue.add(envelope)
      return []
    }
    if (packet.group) return this.#admitToGroup(packet.group, packet, envelope, inbox)
    return this.#admitOneToOne(packet, envelope, inbox)
  }

  async #admitOneToOne(packet: SignedPacket, envelope: Envelope, inbox: Inbox): Promise<Received[]> {
    const { chatState } = this.#context
    const all = this.#asReceived(packet, packet.notes)
    const known = all.filter((received) => chatState.hasReceived(received))
    if (known.length === 0 && this.#limits.room(packet, envelope.timestamp) <= 0) return []
    const keys = await this.#verifyKeys(packet, envelope, inbox)
    if (!keys) return []
    const addsNote =
      known.length < all.length &&
      this.#limits.room(packet, envelope.timestamp) > 0 &&
      isSignerValid(chatState.keyring, packet, keys.statements, envelope.timestamp)
    if (!(await this.#learn(keys, packet, envelope, addsNote))) return []

    const room = Math.max(0, this.#limits.room(packet, envelope.timestamp))
    this.#keep(all.filter((received) => !chatState.hasReceived(received)).slice(0, room), envelope, inbox)
    for (const { note } of known) this.repeated.set(note.id, Math.max(packet.sent, this.repeated.get(note.id) ?? 0))
    return all.filter((received) => chatState.hasReceived(received))
  }

  async #admitToGroup(group: string, packet: SignedPacket, envelope: Envelope, inbox: Inbox): Promise<Received[]> {
    const { chatState } = this.#context
    const keys = await this.#verifyKeys(packet, envelope, inbox)
    if (!keys) return []
    const changesBefore = chatState.changes(group).size
    const placed = await this.groups.takeChanges(group, packet, envelope)
    const addsChange = chatState.changes(group).size > changesBefore
    this.groups.noteIfRemoved(group, packet)
    const notes = this.groups.select(group, packet, envelope)
    if (!notes || !placed) inbox.retryQueue.add(envelope, triesForRoster)
    if (!notes || !(await this.#learn(keys, packet, envelope, addsChange))) return []

    const all = this.#asReceived(packet, notes)
    const fresh = all.filter((received) => !chatState.hasReceived(received))
    // All or nothing, because a batch that is kept without its notes would hide the gap.
    if (fresh.length > this.#limits.roomInMinute(packet.sender, envelope.timestamp)) return []
    this.#keep(fresh, envelope, inbox)
    await this.groups.actOn(group, packet, notes)
    return all
  }

  /** The sender's keys that hold, or nothing if the sender has not bound the one that signed. */
  async #verifyKeys(packet: SignedPacket, envelope: Envelope, inbox: Inbox): Promise<KeyList | undefined> {
    const { sender, signer, statements, dailyKeys = [] } = packet
    const verified = await verifyKeyList(this.#context, { statements, dailyKeys })
    if (verified.undecided) inbox.retryQueue.add(envelope)
    const introduced = verified.statements.some(({ key, revoked }) => key === signer && !revoked)
    return introduced || this.#context.chatState.keyring.find(sender, signer).binding ? verified : undefined
  }

  /**
   * Keeps the keys, and tells whether the signing key was valid when the packet claims to have been sent. A stranger
   * can make keys without end, so theirs are kept only with something that is `counted` against their limits.
   */
  async #learn(
    keys: KeyList,
    { sender, signer, group }: SignedPacket,
    envelope: Envelope,
    counted: boolean,
  ): Promise<boolean> {
    const { chatState, persistence } = this.#context
    const sharesGroup = !!group && chatState.membership(group)?.joinedAt !== undefined
    const isStranger = sender !== chatState.account && !sharesGroup && chatState.status(sender) !== 'accepted'
    const { statements, dailyKeys } = isStranger && !counted ? essentialKeys(chatState.keyring, keys) : keys
    await persistence.learn(statements, dailyKeys)
    // An envelope may claim an earlier time. The note is then held back until a Store node bears that out.
    return chatState.keyring.wasValidAt(sender, signer, envelope.timestamp)
  }

  #asReceived({ signer }: SignedPacket, notes: Note[]): Received[] {
    return notes.map((note) => ({ note, signer, seen: this.#context.client.clock.now() }))
  }

  #keep(fresh: Received[], envelope: Envelope, inbox: Inbox): void {
    for (const received of fresh) {
      this.#limits.count(received.note.sender, envelope.timestamp, 1)
      inbox.arriving.add(received.note.id)
      this.#context.chatState.receive(received)
    }
  }
}
