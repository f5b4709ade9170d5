import type { Envelope } from '../../waku/types.ts'
import { withCipher } from '../protocol/cipher-thread.ts'
import type { Opened } from '../protocol/cipher.ts'
import { splitGroupPayload } from '../protocol/group-payload.ts'
import { rules } from '../protocol/note.ts'
import { folderOf, groupTag, groupTopic } from '../protocol/topic.ts'
import type { Context } from './context.ts'
import { Inbox } from './inbox.ts'
import type { Intake } from './intake.ts'
import { receiveAgain } from './retry-queue.ts'

/** What does not fit is asked of its author, once the key has come. */
const most = { envelopes: 1000, bytes: 4_000_000 }

/** Reads a group's topic. A packet can overtake its sender key, so those that no key opens are held for a while. */
export class GroupInbox {
  readonly inbox: Inbox
  readonly #context: Context
  readonly #keysRead: () => Promise<void>
  #held: { stream: string; envelope: Envelope }[] = []

  /** `keysRead` resolves once the sender keys that Store holds for this device have been read. */
  constructor(context: Context, intake: Intake, group: string, keysRead: () => Promise<void>) {
    const { app, chatState } = context
    this.#context = context
    this.#keysRead = keysRead
    this.inbox = new Inbox(context, intake, {
      topic: groupTopic(app, group),
      name: `${folderOf(app, chatState.account)}/group-${groupTag(app, group)}`,
      decrypt: (envelopes) => this.#decrypt(envelopes),
      carries: (note) => note.group === group && (note.kind === 'batch' || rules[note.kind].to === 'both'),
    })
  }

  /** Opens the packets whose keys have come. */
  release(): void {
    const { ready = [], waiting = [] } = Object.groupBy(this.#held, ({ stream }) =>
      this.#context.deviceKeys.senderKey(stream) ? 'ready' : 'waiting',
    )
    this.#held = waiting
    if (ready.length > 0)
      receiveAgain(
        this.inbox.channel,
        ready.map(({ envelope }) => envelope),
      )
  }

  async #decrypt(envelopes: Envelope[]): Promise<(Opened | undefined)[]> {
    const { chatState, deviceKeys } = this.#context
    await this.#keysRead()
    const opened: (Opened | undefined)[] = []
    for (const envelope of envelopes) {
      const { stream, sealed } = splitGroupPayload(envelope.payload)
      const key = deviceKeys.senderKey(stream)
      if (!key && !chatState.streams.has(stream)) this.#hold(stream, envelope)
      opened.push(key && (await withCipher((cipher) => cipher.openForGroup(sealed, key.secret))))
    }
    return opened
  }

  #hold(stream: string, envelope: Envelope): void {
    this.#held.push({ stream, envelope: { ...envelope, payload: new Uint8Array(envelope.payload) } })
    let bytes = this.#held.reduce((sum, one) => sum + one.envelope.payload.length, 0)
    while (this.#held.length > most.envelopes || bytes > most.bytes)
      bytes -= this.#held.shift()!.envelope.payload.length
  }
}
