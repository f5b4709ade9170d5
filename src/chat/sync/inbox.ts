import { sha256 } from '@noble/hashes/sha2'
import { bytesToHex } from '@noble/hashes/utils'
import { fromHex } from '../../chain/bytes.ts'
import type { Accepted, Channel, Entry } from '../../waku/channel/channel.ts'
import { storeToleranceMs, type Envelope } from '../../waku/types.ts'
import { sleep } from '../../async/loop.ts'
import { readPacket, type SenderLimits, type SignedPacket } from '../rules/admission.ts'
import { receivedId, type Received, type Secret } from '../rules/chat-state.ts'
import { decryptAll } from '../protocol/cipher-thread.ts'
import type { Context } from './context.ts'
import { RetryQueue } from './retry-queue.ts'
import { folderOf, inboxTopic } from '../protocol/topic.ts'

/** Reads what is encrypted for one of this browser's keys. */
export class Inbox {
  readonly channel: Channel<Received>
  /** For notes that came more than once, when their sender last sent them. A replay cannot move that on. */
  readonly repeated = new Map<string, number>()
  /** The ids of notes that the book has already, and that the channel cannot save until their batch has been judged. */
  readonly arriving = new Set<string>()
  readonly #context: Context
  readonly #secret: Secret
  readonly #limits: SenderLimits
  readonly #retryQueue = new RetryQueue()

  constructor(context: Context, secret: Secret, gate: SenderLimits) {
    const { app, client, disk, chatState, persistence } = context
    this.#context = context
    this.#secret = secret
    this.#limits = gate
    const tag = bytesToHex(sha256(sha256(fromHex(secret.secret))).subarray(0, 8))
    this.channel = client.open<Received>({
      topic: inboxTopic(app, chatState.account),
      name: `${folderOf(app, chatState.account)}/inbox-${tag}`,
      since: secret.since,
      disk,
      seal: persistence.vault,
      accept: (envelopes) => this.#accept(envelopes),
      onEntries: (entries) => this.#show(entries),
      onHistory: context.changed,
    })
  }

  retry(): void {
    this.#retryQueue.retry(this.channel)
  }

  async stop(): Promise<void> {
    this.#context.client.close(this.channel)
    await this.channel.save()
  }

  #show(entries: Entry<Received>[]): void {
    for (const { value, firstStored = Infinity } of entries) {
      this.arriving.delete(value.note.id)
      this.#context.chatState.receive({ ...value, seen: Math.min(value.seen, firstStored) })
    }
    this.#context.changed()
  }

  async #accept(envelopes: Envelope[]): Promise<Accepted<Received>[][]> {
    const { app, chatState, client } = this.#context
    const opened = await decryptAll(envelopes, (cipher, payloads) => cipher.open(payloads, this.#secret.secret))
    await client.clock.settled()
    const accepted: Accepted<Received>[][] = []
    for (const [index, envelope] of envelopes.entries()) {
      if (index % 50 === 49) await sleep(0)
      const packet = readPacket(opened[index], { app, account: chatState.account, timestamp: envelope.timestamp })
      const admitted = packet ? await this.#admit(packet, envelope) : []
      accepted.push(admitted.map((value) => ({ id: receivedId(value), value })))
    }
    return accepted
  }

  async #admit(packet: SignedPacket, envelope: Envelope): Promise<Received[]> {
    const { sender, signer, statements, notes, sent } = packet
    const { chatState, client, check, persistence } = this.#context
    // Nodes push an envelope with any stamp, so the stamp alone does not bound the clock.
    if (envelope.timestamp > client.clock.now() + 2 * storeToleranceMs) {
      if (!client.clock.verified) this.#retryQueue.add(envelope)
      return []
    }
    const all = notes.map((note) => ({ note, signer, seen: client.clock.now() }))
    const known = all.filter((received) => chatState.hasReceived(received))
    if (known.length === 0 && this.#limits.room(packet, envelope.timestamp) <= 0) return []

    const { valid, undecided } = await check(statements)
    if (undecided) this.#retryQueue.add(envelope)
    const introduced = valid.some(({ key, revoked }) => key === signer && !revoked)
    if (!introduced && !chatState.keyring.find(sender, signer).binding) return []
    await persistence.learn(valid)
    // An envelope may claim an earlier time. The book then holds the note back until a Store node bears that out.
    if (!chatState.keyring.wasValidAt(sender, signer, envelope.timestamp)) return []

    const room = Math.max(0, this.#limits.room(packet, envelope.timestamp))
    const fresh = all.filter((received) => !chatState.hasReceived(received)).slice(0, room)
    this.#limits.count(sender, envelope.timestamp, fresh.length)
    for (const received of fresh) {
      this.arriving.add(received.note.id)
      chatState.receive(received)
    }
    for (const { note } of known) this.repeated.set(note.id, Math.max(sent, this.repeated.get(note.id) ?? 0))
    return all.filter((received) => chatState.hasReceived(received))
  }
}
