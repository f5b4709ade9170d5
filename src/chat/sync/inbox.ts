import { chunked } from '../../async/chunk.ts'
import type { Accepted, Channel, Entry } from '../../waku/channel/channel.ts'
import type { Envelope } from '../../waku/types.ts'
import type { Opened } from '../protocol/cipher.ts'
import type { Note } from '../protocol/note.ts'
import { readPacket } from '../rules/admission.ts'
import { receivedId, type Received } from '../rules/events.ts'
import type { Context } from './context.ts'
import type { Intake } from './intake.ts'
import { RetryQueue } from './retry-queue.ts'
import { letPageRespond } from './time-slice.ts'

export interface InboxSpec {
  topic: string
  /** Names what is saved. */
  name: string
  since?: number
  /** Gives one result for each envelope, in order. */
  decrypt(envelopes: Envelope[]): Promise<(Opened | undefined)[]>
  /** Whether a note may come this way. A packet with any other is dropped. */
  carries(note: Note): boolean
}

const entriesPerStep = 1000

/** Reads the packets on one topic that one set of keys opens, and keeps their notes on disk. */
export class Inbox {
  readonly channel: Channel<Received>
  /** Resolves when the chat's state has all that was saved. */
  readonly loaded: Promise<void>
  readonly retryQueue = new RetryQueue()
  /** The ids of notes that the chat's state has already, and that the channel cannot save until their batch has been judged. */
  readonly arriving = new Set<string>()
  readonly #context: Context
  readonly #spec: InboxSpec
  readonly #intake: Intake
  #loading?: Promise<void>

  constructor(context: Context, intake: Intake, spec: InboxSpec) {
    const { client, disk, persistence } = context
    this.#context = context
    this.#spec = spec
    this.#intake = intake
    this.channel = client.open<Received>({
      topic: spec.topic,
      name: spec.name,
      since: spec.since,
      disk,
      seal: persistence.eraser.seal<Entry<Received>>(),
      accept: (envelopes) => this.#accept(envelopes),
      onEntries: (entries) => {
        if (this.channel.history.loaded) this.#show(entries)
        else this.#loading = this.#showSaved(entries)
      },
      onHistory: context.changed,
    })
    this.loaded = this.channel.loaded.then(() => this.#loading)
  }

  async stop(): Promise<void> {
    this.#context.client.close(this.channel)
    await this.channel.save()
  }

  async #showSaved(entries: Entry<Received>[]): Promise<void> {
    for (const some of chunked(entries, entriesPerStep)) {
      await letPageRespond()
      this.#show(some)
    }
  }

  #show(entries: Entry<Received>[]): void {
    for (const { value, firstStored = Infinity } of entries) {
      this.arriving.delete(value.note.id)
      this.#context.chatState.receive(firstStored < value.seen ? { ...value, seen: firstStored } : value)
    }
    this.#context.changed()
  }

  async #accept(envelopes: Envelope[]): Promise<Accepted<Received>[][]> {
    const { app, chatState, client } = this.#context
    const opened = await this.#spec.decrypt(envelopes)
    await Promise.all([client.clock.settled(), this.loaded])
    const accepted: Accepted<Received>[][] = []
    for (const [index, envelope] of envelopes.entries()) {
      await letPageRespond()
      const packet = readPacket(opened[index], { app, account: chatState.account, timestamp: envelope.timestamp })
      const fits = packet?.notes.every((note) => this.#spec.carries(note))
      const admitted = packet && fits ? await this.#intake.admit(packet, envelope, this) : []
      accepted.push(admitted.map((value) => ({ id: receivedId(value), value })))
    }
    return accepted
  }
}
