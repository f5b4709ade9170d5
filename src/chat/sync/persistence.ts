import { copiedKeysName } from './copied-keys.ts'
import type { Disk } from '../../storage/disk.ts'
import { openLog, type Log } from '../../storage/log.ts'
import { inOneTab } from '../../storage/tab-lock.ts'
import { openVault, type Vault } from '../../storage/vault.ts'
import type { ChatState, ChatEvent } from '../rules/chat-state.ts'
import { statementId, type Statement } from '../keys/key-statement.ts'

/** Values that belong to this browser and can be replaced, by name: drafts, preferences, what has been compared. */
type Marks = Record<string, string | undefined>

/** What tabs tell each other. A tab on an earlier release may be listening, so these names stay. */
type News = { facts: ChatEvent[] } | { marks: Marks }

/** Keeps a book on disk, sealed, and in step between tabs. */
export class ChatPersistence {
  readonly vault: Vault
  marks: Marks = {}
  readonly #chatState: ChatState
  readonly #disk: Disk
  readonly #folder: string
  readonly #log: Log<ChatEvent>
  readonly #tabs: BroadcastChannel
  readonly #changed: () => void
  #lastWritten?: string
  #marking: Promise<unknown> = Promise.resolve()

  constructor(chatState: ChatState, disk: Disk, folder: string, changed: () => void) {
    this.vault = openVault(disk)
    this.#chatState = chatState
    this.#disk = disk
    this.#folder = folder
    this.#changed = changed
    this.#log = openLog<ChatEvent>(disk, `${folder}/journal`, this.vault)
    this.#tabs = new BroadcastChannel(`${disk.name}/${folder}`)
    this.#tabs.onmessage = ({ data }: MessageEvent<News>) => this.#take(data)
  }

  async load(): Promise<void> {
    await this.#log.load(
      (events) => events.forEach((event) => this.#chatState.add(event)),
      () => [...this.#chatState.events.values()],
    )
    await this.#readCopied()
    this.#take({ marks: await this.#readMarks() })
  }

  /** The book has the facts at once. Resolves when the disk has. */
  async write(events: ChatEvent[]): Promise<void> {
    if (events.length === 0) return
    this.#take({ facts: events })
    await this.#log.append(events)
    this.#lastWritten = events.at(-1)!.id
    this.#tell({ facts: events })
  }

  /** Takes statements whose signatures have been checked. */
  learn(statements: Statement[]): Promise<void> {
    const fresh = statements.filter((statement) => this.#chatState.keyring.lacks(statement))
    return this.write(fresh.map((statement) => ({ type: 'statement', id: statementId(statement), statement })))
  }

  mark(name: string, value: string | undefined): Promise<unknown> {
    const marks = { [name]: value }
    this.#take({ marks })
    this.#tell({ marks })
    const save = async (): Promise<unknown> =>
      this.#disk.put(`${this.#folder}/marks`, await this.vault.close({ ...(await this.#readMarks()), ...marks }))
    return (this.#marking = this.#marking.catch(() => {}).then(() => this.#locked('marks', save)))
  }

  /** Runs in one tab at a time, with everything that the tab before it wrote in its own turn. */
  inTurn(work: () => Promise<void>): Promise<void> {
    const key = `progress/${this.#folder}/turn`
    return this.#locked('turn', async () => {
      const last = await this.#readSealed<string>(key)
      if (last && !this.#chatState.events.has(last)) await this.load()
      await this.#readCopied()
      const before = this.#lastWritten
      await work()
      if (this.#lastWritten !== before) await this.#disk.put(key, await this.vault.close(this.#lastWritten))
    })
  }

  async close(): Promise<void> {
    this.#tabs.close()
    await this.#marking
  }

  #locked<T>(purpose: string, work: () => Promise<T>): Promise<T> {
    return inOneTab(`${this.#tabs.name}/${purpose}`, work)
  }

  /** A backup may be made at any time, in any tab. */
  async #readCopied(): Promise<void> {
    for (const key of (await this.#readSealed<string[]>(copiedKeysName(this.#folder))) ?? [])
      this.#chatState.copied.add(key)
  }

  async #readMarks(): Promise<Marks> {
    return (await this.#readSealed<Marks>(`${this.#folder}/marks`)) ?? {}
  }

  async #readSealed<T>(key: string): Promise<T | undefined> {
    return this.vault.open<T>(await this.#disk.get(key)).catch(() => undefined)
  }

  #take(news: News): void {
    if ('marks' in news) this.marks = { ...this.marks, ...news.marks }
    else for (const event of news.facts) this.#chatState.add(event)
    this.#changed()
  }

  #tell(news: News): void {
    try {
      this.#tabs.postMessage(news)
    } catch {
      // The journal was closed meanwhile. Other tabs read this from disk.
    }
  }
}
