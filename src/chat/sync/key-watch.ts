import type { Loop } from '../../async/loop.ts'
import { memoryDisk } from '../../storage/disk.ts'
import type { Accepted, Channel } from '../../waku/channel/channel.ts'
import { startRepublishing } from '../../waku/channel/republish.ts'
import type { Envelope } from '../../waku/types.ts'
import { dailyKeyId, type DailyKey } from '../keys/daily-key.ts'
import { statementId, type Statement } from '../keys/key-statement.ts'
import { verifyDailyKeys } from '../keys/verify-statements.ts'
import { decryptAll, withCipher } from '../protocol/cipher-thread.ts'
import { clockToleranceMs } from '../protocol/note.ts'
import { keysCipherKey, keysTopic } from '../protocol/topic.ts'
import { decodeKeyList, encodeKeyList, fitStatements, type KeyList } from '../protocol/wire.ts'
import type { Context } from './context.ts'
import { RetryQueue } from './retry-queue.ts'

const label = 'Chat keys'
const noKeys: KeyList = { statements: [], dailyKeys: [] }

type KeyEntry = Accepted<Statement | DailyKey>

function entriesOf({ statements, dailyKeys }: KeyList): KeyEntry[] {
  return [
    ...statements.map((value) => ({ id: statementId(value), value })),
    ...dailyKeys.map((value) => ({ id: dailyKeyId(value), value })),
  ]
}

/** Gives the keys in a list that hold, and whether any could not be judged yet. */
export async function verifyKeyList(context: Context, list: KeyList): Promise<KeyList & { undecided: boolean }> {
  const { app, chatState, check, client } = context
  const { valid, undecided } = await check(list.statements)
  // A daily key with a date far ahead could never be replaced.
  const timely = list.dailyKeys.filter(({ date }) => date <= client.clock.now() + clockToleranceMs)
  return {
    statements: valid,
    dailyKeys: verifyDailyKeys(app, chatState.keyring, valid, timely),
    undecided: undecided || (timely.length < list.dailyKeys.length && !client.clock.verified),
  }
}

/** Follows one account's keys, and keeps on the network those that must not be forgotten. */
export class KeyWatch {
  readonly channel: Channel<Statement | DailyKey>
  readonly #context: Context
  readonly #account: string
  readonly #retryQueue = new RetryQueue()
  readonly #republishing: Loop

  constructor(context: Context, account: string) {
    const { app, client } = context
    this.#context = context
    this.#account = account
    // The journal keeps the keys. A saved channel would tell by its name whom the user talks to.
    const spec = { topic: keysTopic(app, account), disk: memoryDisk(), onHistory: context.changed }
    this.channel = client.open({ ...spec, accept: (envelopes) => this.#accept(envelopes) }, { background: true })
    this.#republishing = startRepublishing(client, this.channel, {
      label,
      wanted: () => entriesOf(this.#published()).map((entry) => this.channel.entries.get(entry.id) ?? entry),
      pack: () => this.#pack(this.#published()),
    })
  }

  async publish(): Promise<void> {
    for (const message of await this.#pack(this.#published())) {
      await this.#context.client.outbox.send({
        ...message,
        id: crypto.randomUUID(),
        label,
        topic: this.channel.spec.topic,
      })
    }
  }

  retry(): void {
    this.#retryQueue.retry(this.channel)
  }

  stop(): void {
    this.#republishing.stop()
    this.#context.client.close(this.channel)
  }

  /** Contacts repeat a revocation too: its signer may never come back, and the key's thief will. */
  #published(): KeyList {
    const { chatState } = this.#context
    if (this.#account !== chatState.account)
      return { ...noKeys, statements: chatState.keyring.revocations(this.#account) }
    return { statements: chatState.ownStatements(), dailyKeys: chatState.keyring.dailyKeys(this.#account) }
  }

  /** A binding never travels without its daily key. */
  async #pack({ statements, dailyKeys }: KeyList): Promise<{ payload: Uint8Array; version: number }[]> {
    if (statements.length === 0) return []
    const some = fitStatements(statements, 100_000)
    const theirs = dailyKeys.filter(({ device }) => some.some(({ key }) => key === device))
    const key = keysCipherKey(this.#context.app, this.#account)
    const payload = await withCipher((cipher) => cipher.wrap(encodeKeyList(some, theirs), key))
    return [{ payload, version: 1 }, ...(await this.#pack({ statements: statements.slice(some.length), dailyKeys }))]
  }

  async #accept(envelopes: Envelope[]): Promise<KeyEntry[][]> {
    const { app, client, persistence } = this.#context
    const key = keysCipherKey(app, this.#account)
    const payloads = await decryptAll(envelopes, (cipher, batch) => cipher.unwrap(batch, key))
    await client.clock.settled()
    const accepted: KeyEntry[][] = []
    for (const [index, payload] of payloads.entries()) {
      const verified = await verifyKeyList(this.#context, this.#decode(payload))
      if (verified.undecided) this.#retryQueue.add(envelopes[index]!)
      await persistence.learn(verified.statements, verified.dailyKeys)
      accepted.push(entriesOf(verified))
    }
    return accepted
  }

  #decode(payload: Uint8Array | undefined): KeyList {
    const isTheirs = ({ account }: { account: string }): boolean => account === this.#account
    try {
      const { statements, dailyKeys } = payload ? decodeKeyList(payload) : noKeys
      return { statements: statements.filter(isTheirs), dailyKeys: dailyKeys.filter(isTheirs) }
    } catch {
      return noKeys
    }
  }
}
