import { storeToleranceMs, type Envelope } from '../../waku/types.ts'
import { rotationMs } from '../keys/daily-key.ts'
import { groupOf, isSignedByAuthor, type RosterChange } from '../protocol/change.ts'
import { streamIdOf } from '../protocol/group-payload.ts'
import type { Note } from '../protocol/note.ts'
import type { SenderLimits, SignedPacket } from '../rules/admission.ts'
import { changeEvent } from '../rules/events.ts'
import { deliveryOf } from '../rules/group-delivery.ts'
import { inCausalOrder, resolveOwnRoster, wroteAsMember, type Roster } from '../rules/roster.ts'
import type { Context } from './context.ts'
import { letPageRespond } from './time-slice.ts'

/** What one device is waiting for from us. It is not saved: a device that gets no answer sends again. */
export interface Owed {
  /** The ids to acknowledge. */
  receipts: Set<string>
  /** By stream. A request that names none is under the empty text. */
  requests: Map<string, Note>
}

/** The oldest go first. What they would have opened is asked of its author. */
const maxKeysPerSender = 50
const maxPooled = 5000
const maxPacketsRemembered = 20_000

/** The part of taking in a packet that is peculiar to groups. */
export class GroupIntake {
  /** By `group/device`. */
  readonly owed = new Map<string, Owed>()
  /** By `group/device`, when a device of someone who has been removed last sent a packet. A replay cannot move that on. */
  readonly sentWhileRemoved = new Map<string, number>()
  readonly #context: Context
  readonly #limits: SenderLimits
  /** Signed changes that lack a parent, or have had no effect. They stay off the disk. */
  readonly #pool = new Map<string, RosterChange>()
  readonly #answered = new Set<string>()

  constructor(context: Context, limits: SenderLimits) {
    this.#context = context
    this.#limits = limits
  }

  /** Keeps those of a packet's roster changes that count. Gives false if one could not be checked yet. */
  async takeChanges(group: string, packet: SignedPacket, { timestamp }: Envelope): Promise<boolean> {
    const { app, chatState, check, persistence } = this.#context
    const { sender, signer, changes = [] } = packet
    const unkept = changes.filter(({ id }) => !chatState.changes(group).has(id))
    if (unkept.length === 0 || chatState.keyring.find(sender, signer).revocation) return true
    const unchecked = unkept.filter(({ id }) => !this.#pool.has(id))
    if (unchecked.length > this.#limits.roomInMinute(sender, timestamp)) return true
    this.#limits.count(sender, timestamp, unchecked.length)
    if (this.#pool.size > maxPooled) this.#pool.clear()

    let decided = true
    for (const change of unchecked) {
      await letPageRespond()
      if (!isSignedByAuthor(app, change)) return true
      const { valid, undecided } = await check([change.binding])
      if (valid.length > 0) this.#pool.set(change.id, change)
      decided &&= !undecided
    }

    const roster = resolveOwnRoster(group, this.#withPooled(group), chatState.account)
    const fresh = roster?.history.filter(({ id }) => !chatState.changes(group).has(id)) ?? []
    if (!roster || !this.#isWelcome(roster, sender, fresh.length)) return decided
    for (const { id } of fresh) this.#pool.delete(id)
    await persistence.write(fresh.map(changeEvent))
    return decided
  }

  noteIfRemoved(group: string, { sender, signer, sent }: SignedPacket): void {
    const { chatState } = this.#context
    // Only devices that are written to are noted, since anyone can bind keys without end.
    const isRemoved = chatState.roster(group)?.people.get(sender)?.status === 'removed'
    if (!isRemoved || !chatState.keyring.currentKeys(sender).includes(signer)) return
    const name = `${group}/${signer}`
    this.sentWhileRemoved.set(name, Math.max(sent, this.sentWhileRemoved.get(name) ?? 0))
  }

  /** The notes of a packet that are worth keeping, or nothing if the roster has no place for the packet. */
  select(group: string, { sender, signer, notes }: SignedPacket, { timestamp }: Envelope): Note[] | undefined {
    const { chatState } = this.#context
    const [theirs, own] = [chatState.roster(group)?.people.get(sender), chatState.membership(group)]
    if (!theirs || !own) return undefined
    // What is admitted goes by the envelope. What is shown also goes by each note's clock.
    const weWereIn = own.joinedAt !== undefined && timestamp <= (own.endedAt ?? Infinity) + storeToleranceMs
    const isShared = weWereIn && wroteAsMember(theirs, 0, timestamp)
    const isControl = ({ kind }: Note): boolean => kind === 'sync' || kind === 'request' || kind === 'seen'
    if (!isShared && own.status === 'member' && !notes.every(isControl)) return undefined

    return notes.filter((note) => {
      if (!isControl(note)) return isShared
      if (note.kind !== 'sync') return note.kind === 'seen'
      // Someone who has never joined has sent nothing that a receipt could be for.
      if (note.refs.length === 0 || own.joinedAt === undefined) return false
      return isShared || deliveryOf(chatState, group).unacknowledged(sender, signer).length > 0
    })
  }

  /** Keeps the sender key, and notes what the sender is owed. `kept` are the notes that `select` chose. */
  async actOn(group: string, packet: SignedPacket, kept: Note[]): Promise<void> {
    const { chatState, changed } = this.#context
    const { sender, signer, sent, notes, changes = [] } = packet
    const announcements = kept.filter(({ kind }) => kind === 'stream')
    if (packet.senderKey) await this.#keepSenderKey(packet.senderKey, announcements)

    const requests = notes.filter(({ kind }) => kind === 'request')
    // A host passes others' joins on, and waits for a receipt as their authors would.
    const theirChanges = changes.filter(({ author, action }) => author === sender || action === 'join')
    const isRemoved = chatState.roster(group)?.people.get(sender)?.status === 'removed'
    if (isRemoved || announcements.length + requests.length + theirChanges.length === 0) return
    // A replay draws no answer.
    const packetId = `${signer}/${sent}/${notes[0]!.id}/${changes[0]?.id}`
    if (this.#answered.has(packetId)) return
    if (this.#answered.size > maxPacketsRemembered) this.#answered.clear()
    this.#answered.add(packetId)

    const placed = new Set(
      theirChanges.length > 0 ? inCausalOrder(group, this.#withPooled(group)).map(({ id }) => id) : [],
    )
    const owed = this.owed.get(`${group}/${signer}`) ?? { receipts: new Set(), requests: new Map() }
    for (const { id } of [...announcements, ...theirChanges.filter(({ id }) => placed.has(id))]) owed.receipts.add(id)
    for (const request of requests) {
      if (!request.stream || chatState.streams.has(request.stream)) owed.requests.set(request.stream ?? '', request)
    }
    this.owed.set(`${group}/${signer}`, owed)
    changed()
  }

  #withPooled(group: string): Map<string, RosterChange> {
    const pooled = [...this.#pool].filter(([, change]) => groupOf(change) === group)
    return new Map([...this.#context.chatState.changes(group), ...pooled])
  }

  #isWelcome({ id, people }: Roster, sender: string, changes: number): boolean {
    const { chatState } = this.#context
    const [theirs, own] = [people.get(sender), people.get(chatState.account)]
    if (!theirs || !own || theirs.status === 'removed') return false
    const before = chatState.membership(id)
    // Blocking hides nobody in a shared group, but a group that the user is out of is no longer shared.
    const isOut = before?.status === 'left' || before?.status === 'removed'
    if (isOut && chatState.status(sender) === 'blocked') return false
    if (own.joinedAt !== undefined || before?.joinedAt !== undefined) return true
    // Once an invitation is over, nothing is needed until the next one, which brings its ancestors.
    if (own.status !== 'invited')
      return before?.status === 'invited' && this.#limits.hasRoomForWithdrawal(id, before.invitedBy, changes)
    // Only the inviter's own packet shows that the key which signed the invitation has not been revoked.
    return (!!before || sender === own.invitedBy) && this.#limits.hasRoomForInvitation(id, own.invitedBy, changes)
  }

  async #keepSenderKey(secret: string, announcements: Note[]): Promise<void> {
    const { client, deviceKeys, changed } = this.#context
    const stream = streamIdOf(secret)
    const announcement = announcements.find((note) => note.stream === stream)
    if (!announcement) return
    // By then its last packet has left Store.
    const expires = announcement.clock + rotationMs(client.retention) + client.retention
    if (expires < client.clock.now()) return
    await deviceKeys.update((record) => {
      if (deviceKeys.senderKey(stream)) return record
      const from = announcement.sender
      const surplus = record.senderKeys.filter((key) => key.from === from).slice(0, 1 - maxKeysPerSender)
      const kept = record.senderKeys.filter((key) => !surplus.includes(key))
      return { ...record, senderKeys: [...kept, { stream, secret, from, expires }] }
    })
    changed()
  }
}
