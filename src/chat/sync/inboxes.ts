import { sleep } from '../../async/loop.ts'
import { storeToleranceMs, type Envelope } from '../../waku/types.ts'
import { decryptAll } from '../protocol/cipher-thread.ts'
import type { Opened } from '../protocol/cipher.ts'
import { needsDailyKey } from '../protocol/note.ts'
import { folderOf, inboxName, inboxTopic } from '../protocol/topic.ts'
import type { Secret } from '../rules/events.ts'
import type { Context } from './context.ts'
import { ensureFresh, readTo } from './freshness.ts'
import { GroupInbox } from './group-inbox.ts'
import { Inbox } from './inbox.ts'
import { Intake } from './intake.ts'

/** Every way in which notes reach this browser. */
export class Inboxes {
  readonly intake: Intake
  /** What the first release encrypts to our chat keys, by key. There is more than one after a restore or a revocation. */
  readonly byChatKey = new Map<string, Inbox>()
  /** What is encrypted to our daily keys. */
  daily?: Inbox
  readonly #context: Context
  readonly #groups = new Map<string, GroupInbox>()
  /** The groups that we are out of, and whose saved notes have been loaded. */
  readonly #finished = new Set<string>()
  #stopped = false

  constructor(context: Context) {
    this.#context = context
    this.intake = new Intake(context)
  }

  async load(): Promise<void> {
    this.open([])
    await Promise.all(this.#all().map(({ loaded }) => loaded))
  }

  /** Opens the inboxes that our keys and groups call for, closes the rest, and tries again what has been held. */
  open(shown: string[]): void {
    const { chatState } = this.#context
    if (this.#stopped || chatState.secrets.length === 0) return
    for (const secret of chatState.secrets) {
      if (!this.byChatKey.has(secret.key)) this.byChatKey.set(secret.key, this.#openForChatKey(secret))
    }
    this.daily ??= this.#openForDailyKeys()
    for (const group of chatState.groups()) this.#followGroup(group, shown.includes(group))
    for (const { retryQueue, channel } of this.#all()) retryQueue.retry(channel)
  }

  /** Whether the inbox of the daily keys, or a group's topic, has been read in the last minute. If not, asks for that. */
  ensureFresh(group?: string): boolean {
    const inbox = group ? this.#groups.get(group)?.inbox : this.daily
    return !!inbox && ensureFresh(this.#context.client, inbox.channel)
  }

  /** When the sender last sent a note that had come before. */
  lastRepeat(id: string): number {
    return this.intake.repeated.get(id) ?? 0
  }

  /** Whether a note has come too lately for `save` to cover it. */
  isArriving(id: string): boolean {
    return this.#all().some(({ arriving }) => arriving.has(id))
  }

  /** Resolves to whether what has been received is kept as well as this browser means to keep it. */
  async save(): Promise<boolean> {
    const saved = await Promise.all(this.#all().map(({ channel }) => channel.save()))
    return !!this.#context.disk.inMemory || saved.every(Boolean)
  }

  async stop(): Promise<void> {
    this.#stopped = true
    await Promise.all(this.#all().map((inbox) => inbox.stop()))
  }

  #all(): Inbox[] {
    const groups = [...this.#groups.values()].map(({ inbox }) => inbox)
    return [...this.byChatKey.values(), ...(this.daily ? [this.daily] : []), ...groups]
  }

  #openForChatKey({ secret, since }: Secret): Inbox {
    const { app, chatState } = this.#context
    const inbox = new Inbox(this.#context, this.intake, {
      topic: inboxTopic(app, chatState.account),
      name: inboxName(folderOf(app, chatState.account), secret),
      since,
      decrypt: (envelopes) => decryptAll(envelopes, (cipher, payloads) => cipher.open(payloads, secret)),
      carries: (note) => !needsDailyKey(note),
    })
    inbox.channel.background = true
    return inbox
  }

  #openForDailyKeys(): Inbox {
    const { app, chatState, deviceKeys } = this.#context
    const decrypt = async (envelopes: Envelope[]): Promise<(Opened | undefined)[]> => {
      await deviceKeys.reload()
      const newestFirst = deviceKeys.record.daily.map(({ secret }) => secret).reverse()
      return decryptAll(envelopes, (cipher, payloads) => cipher.open(payloads, ...newestFirst))
    }
    return new Inbox(this.#context, this.intake, {
      topic: inboxTopic(app, chatState.account),
      name: `${folderOf(app, chatState.account)}/inbox-daily`,
      since: chatState.signingKey()?.since,
      decrypt,
      carries: () => true,
    })
  }

  #followGroup(group: string, isShown: boolean): void {
    const { joinedAt, endedAt = Infinity } = this.#context.chatState.membership(group)!
    if (endedAt === Infinity) this.#finished.delete(group)
    if (joinedAt === undefined || this.#finished.has(group)) return
    const reader = this.#groups.get(group) ?? new GroupInbox(this.#context, this.intake, group, () => this.#keysRead())
    this.#groups.set(group, reader)
    const { channel } = reader.inbox
    channel.background = !isShown
    reader.release()
    if (readTo(channel) <= endedAt + storeToleranceMs) return
    this.#finished.add(group)
    this.#groups.delete(group)
    void reader.inbox.stop()
  }

  async #keysRead(): Promise<void> {
    while (this.daily?.channel.history.state === 'reading' && !this.#stopped) await sleep(50)
  }
}
