import { chunked } from '../../async/chunk.ts'
import { packBySize } from '../../waku/channel/pack.ts'
import { randomSecret, rotationMs } from '../keys/daily-key.ts'
import { withCipher } from '../protocol/cipher-thread.ts'
import { joinGroupPayload, streamIdOf } from '../protocol/group-payload.ts'
import { maxBatches, maxRefs, type Note } from '../protocol/note.ts'
import { groupTopic } from '../protocol/topic.ts'
import { encodePacket } from '../protocol/wire.ts'
import { dispatchEvent, noteEvent, type Stream } from '../rules/events.ts'
import { deliveryOf } from '../rules/group-delivery.ts'
import { isTooEarly } from '../rules/resend.ts'
import { membersOf } from '../rules/roster.ts'
import type { SenderKey } from './device-keys.ts'
import { controlNote, GroupSync } from './group-sync.ts'
import { enqueue, noteWeight, weightOf } from './post.ts'
import type { SenderContext } from './sender.ts'

type Audience = Pick<Stream, 'accounts' | 'devices'>

/** A note also takes room in the batch that lists it. */
const listedWeight = (note: Note): number => noteWeight(note) + weightOf(0)

/** Sends what the user writes in groups: one Waku message for all members, under this browser's sender key. */
export class GroupSender {
  readonly #context: SenderContext
  readonly #sync: GroupSync

  constructor(context: SenderContext) {
    this.#context = context
    this.#sync = new GroupSync(context)
  }

  async round(): Promise<void> {
    const { chatState, client, deviceKeys, persistence } = this.#context
    for (const group of chatState.groups()) {
      if (!client.clock.verified || chatState.membership(group)?.joinedAt === undefined) continue
      if (this.#sendable(group).length === 0 && !this.#mustClose(group) && !this.#sync.hasWork(group)) continue
      await persistence.inTurn(async () => {
        await deviceKeys.reload()
        await this.#turn(group)
      })
    }
  }

  async #turn(group: string): Promise<void> {
    // Readers drop a note that is dated ahead, and these are never dated again. So they all take the time from one
    // moment at which it was confirmed, whatever the device's date does meanwhile.
    const { clock } = this.#context.client
    if (!clock.verified) return
    const now = Math.floor(clock.now())
    const batches = packBySize(this.#sendable(group), listedWeight).flatMap((notes) => chunked(notes, maxRefs))
    const audience = this.#audience(group)
    const isUnfit = batches.length > 0 && !this.#fits(group, audience, batches.length)
    if (isUnfit || this.#mustClose(group)) await this.#close(group, now)
    const key = this.#ownKey(group) ?? (batches.length > 0 ? await this.#open(group, audience, now) : undefined)
    // The key goes out before what it encrypts.
    await this.#sync.send(group)
    for (const notes of batches) await this.#sendBatch(group, key!, notes, now)
  }

  /** What can go now. It waits until a removal or a revocation that is on the network would be known. */
  #sendable(group: string): Note[] {
    const { chatState, client, inboxes, keys } = this.#context
    const delivery = deliveryOf(chatState, group)
    const notes = delivery.unsent().filter((note) => !isTooEarly(note, client.clock.now()))
    if (notes.length === 0 || chatState.membership(group)?.status === 'removed') return []
    const fresh = [inboxes.ensureFresh(), ...this.#audience(group).accounts.map((account) => keys.ensureFresh(account))]
    return fresh.every(Boolean) ? notes : []
  }

  #audience(group: string): Audience {
    const { chatState } = this.#context
    const accounts = [...new Set([chatState.account, ...membersOf(chatState.roster(group)!)])].sort()
    const devices = accounts.flatMap((account) => chatState.keyring.dailyKeys(account).map(({ device }) => device))
    return { accounts, devices: devices.sort() }
  }

  #ownKey(group: string): SenderKey | undefined {
    return this.#context.deviceKeys.record.senderKeys.find(({ writesTo }) => writesTo === group)
  }

  #stream(group: string): Stream | undefined {
    const key = this.#ownKey(group)
    return key && this.#context.chatState.streams.get(key.stream)
  }

  /** A key serves one audience. Whoever joins later cannot open what it encrypted, and whoever goes gets no other. */
  #fits(group: string, { accounts, devices }: Audience, batches: number): boolean {
    const stream = this.#stream(group)
    if (!stream || deliveryOf(this.#context.chatState, group).countBatches(stream.id) + batches > maxBatches)
      return false
    return stream.accounts.join() === accounts.join() && stream.devices.join() === devices.join()
  }

  #mustClose(group: string): boolean {
    const { chatState, client } = this.#context
    const stream = this.#stream(group)
    if (!stream) return !!this.#ownKey(group)
    if (client.clock.now() - stream.date >= rotationMs(client.retention)) return true
    return stream.accounts.some((account) => chatState.roster(group)!.people.get(account)?.status !== 'member')
  }

  async #open(group: string, audience: Audience, date: number): Promise<SenderKey> {
    const { client, deviceKeys, persistence } = this.#context
    const secret = randomSecret()
    const key = { stream: streamIdOf(secret), secret, writesTo: group, expires: date + rotationMs(client.retention) }
    await deviceKeys.update((record) => ({ ...record, senderKeys: [...record.senderKeys, key] }))
    await persistence.write([
      { type: 'stream', id: `stream/${key.stream}`, stream: { id: key.stream, date, ...audience } },
      noteEvent(controlNote(this.#context, group, 'stream', { stream: key.stream, numbers: [0], clock: date })),
    ])
    return key
  }

  /** Tells the members how many batches there were, so that they can miss the last ones, and deletes the key. */
  async #close(group: string, clock: number): Promise<void> {
    const { chatState, deviceKeys, persistence } = this.#context
    const stream = this.#ownKey(group)?.stream
    if (!stream) return
    const count = deliveryOf(chatState, group).countBatches(stream)
    if (count > 0)
      await persistence.write([
        noteEvent(controlNote(this.#context, group, 'stream', { stream, numbers: [count], clock })),
      ])
    await deviceKeys.update((record) => ({
      ...record,
      senderKeys: record.senderKeys.filter((key) => key.stream !== stream),
    }))
  }

  async #sendBatch(
    group: string,
    { stream, secret: senderKey }: SenderKey,
    notes: Note[],
    clock: number,
  ): Promise<void> {
    const { app, chatState, client, persistence } = this.#context
    const secret = chatState.signingKey()?.secret
    if (!secret) return
    const refs = notes.map(({ id }) => id)
    const numbers = [deliveryOf(chatState, group).countBatches(stream) + 1]
    const batch = controlNote(this.#context, group, 'batch', { stream, numbers, refs, clock })
    await persistence.write([noteEvent(batch)])
    // The sender's statements came with the key.
    const packet = encodePacket({ app, sent: batch.clock, statements: [], notes: [...notes, batch] })
    const sealed = await withCipher((cipher) => cipher.sealForGroup(packet, secret, senderKey))
    const letters = [await enqueue(client, groupTopic(app, group), joinGroupPayload(stream, sealed))]
    await persistence.write([dispatchEvent({ notes: refs, keys: [], letters, time: client.clock.now() })])
  }
}
