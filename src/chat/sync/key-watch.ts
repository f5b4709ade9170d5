import { memoryDisk } from '../../storage/disk.ts'
import type { Accepted, Channel } from '../../waku/channel/channel.ts'
import { startRepublishing } from '../../waku/channel/republish.ts'
import type { Envelope } from '../../waku/types.ts'
import type { Loop } from '../../async/loop.ts'
import { decryptAll, withCipher } from '../protocol/cipher-thread.ts'
import type { Context } from './context.ts'
import { RetryQueue } from './retry-queue.ts'
import { statementId, type Statement } from '../keys/key-statement.ts'
import { keysCipherKey, keysTopic } from '../protocol/topic.ts'
import { decodeKeyList, encodeKeyList, fitStatements } from '../protocol/wire.ts'

const label = 'Chat keys'
/** Longer than the pause between two readings of a channel in the background. */
const freshForMs = 60_000

/** Follows one account's key statements, and keeps on the network those that must not be forgotten. */
export class KeyWatch {
  readonly channel: Channel<Statement>
  readonly #context: Context
  readonly #account: string
  readonly #retryQueue = new RetryQueue()
  readonly #keepAlive: Loop
  #lastAsked = -Infinity

  constructor(context: Context, account: string) {
    const { app, client, chatState } = context
    this.#context = context
    this.#account = account
    // The journal keeps the statements. A saved channel would tell by its name whom the user talks to.
    const spec = { topic: keysTopic(app, account), disk: memoryDisk(), onHistory: context.changed }
    this.channel = client.open({ ...spec, accept: (envelopes) => this.#accept(envelopes) }, { background: true })
    this.#keepAlive = startRepublishing(client, this.channel, {
      label,
      // Contacts repeat a revocation too: its signer may never come back, and the key's thief will.
      wanted: () =>
        (account === chatState.account ? chatState.ownStatements() : chatState.keyring.revocations(account)).map(
          (value) => this.channel.entries.get(statementId(value)) ?? { id: statementId(value), value },
        ),
      pack: (entries) => this.#pack(entries.map(({ value }) => value)),
    })
  }

  /** Whether any Store node has been read in this visit. */
  get looked(): boolean {
    return this.#readTo() > 0
  }

  /** Whether a revocation would be known by now. If not, asks. */
  ensureFresh(): boolean {
    const { client } = this.#context
    if (client.clock.verified && this.#readTo() > client.clock.now() - freshForMs) return true
    if (performance.now() - this.#lastAsked > 1000) {
      this.#lastAsked = performance.now()
      client.refresh(this.channel)
    }
    return false
  }

  async publish(statements: Statement[]): Promise<void> {
    for (const message of await this.#pack(statements)) {
      const letter = { ...message, id: crypto.randomUUID(), label, topic: this.channel.spec.topic }
      await this.#context.client.outbox.send(letter)
    }
  }

  retry(): void {
    this.#retryQueue.retry(this.channel)
  }

  stop(): void {
    this.#keepAlive.stop()
    this.#context.client.close(this.channel)
  }

  #readTo(): number {
    return Math.max(this.channel.history.completeTo, ...Object.values(this.channel.progress.marks))
  }

  async #pack(statements: Statement[]): Promise<{ payload: Uint8Array; version: number }[]> {
    if (statements.length === 0) return []
    const list = fitStatements(statements, 100_000)
    const key = keysCipherKey(this.#context.app, this.#account)
    const payload = await withCipher((cipher) => cipher.wrap(encodeKeyList(list), key))
    return [{ payload, version: 1 }, ...(await this.#pack(statements.slice(list.length)))]
  }

  async #accept(envelopes: Envelope[]): Promise<Accepted<Statement>[][]> {
    const { app, check, persistence } = this.#context
    const key = keysCipherKey(app, this.#account)
    const payloads = await decryptAll(envelopes, (cipher, batch) => cipher.unwrap(batch, key))
    const accepted: Accepted<Statement>[][] = []
    for (const [index, payload] of payloads.entries()) {
      const { valid, undecided } = await check(this.#decode(payload))
      if (undecided) this.#retryQueue.add(envelopes[index]!)
      await persistence.learn(valid)
      accepted.push(valid.map((value) => ({ id: statementId(value), value })))
    }
    return accepted
  }

  #decode(payload: Uint8Array | undefined): Statement[] {
    try {
      return payload ? decodeKeyList(payload).filter(({ account }) => account === this.#account) : []
    } catch {
      return []
    }
  }
}
