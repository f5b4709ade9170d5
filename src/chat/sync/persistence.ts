import type { Disk } from '../../storage/disk.ts'
import { openLog, type Log } from '../../storage/log.ts'
import { inOneTab } from '../../storage/tab-lock.ts'
import { openVault, type Vault } from '../../storage/vault.ts'
import { dailyKeyId, type DailyKey } from '../keys/daily-key.ts'
import { statementId, type Statement } from '../keys/key-statement.ts'
import type { ChatState } from '../rules/chat-state.ts'
import { isFirstFormat, type ChatEvent } from '../rules/events.ts'
import { Eraser } from './eraser.ts'

/** Values that belong to this browser and can be replaced, by name: drafts, preferences, what has been compared. */
type LocalPrefs = Record<string, string | undefined>

/** What tabs tell each other. A tab on the first release may be listening: it needs these names, and skips `later`. */
type News = { facts: ChatEvent[]; later?: ChatEvent[] } | { marks: LocalPrefs }

/** Keeps a chat's events and preferences on disk, sealed, and in step between tabs. */
export class ChatPersistence {
  readonly vault: Vault
  readonly eraser: Eraser
  marks: LocalPrefs = {}
  readonly #chatState: ChatState
  readonly #disk: Disk
  readonly #folder: string
  /** The events that the first release can read, and the others. */
  readonly #logs: { first: Log<ChatEvent>; later: Log<ChatEvent> }
  readonly #tabs: BroadcastChannel
  readonly #changed: () => void
  #lastWritten?: string
  #marking: Promise<unknown> = Promise.resolve()

  constructor(chatState: ChatState, disk: Disk, folder: string, changed: () => void) {
    this.vault = openVault(disk)
    this.eraser = new Eraser(chatState, disk, folder, this.vault)
    this.#chatState = chatState
    this.#disk = disk
    this.#folder = folder
    this.#changed = changed
    const open = (name: string): Log<ChatEvent> => openLog(disk, `${folder}/${name}`, this.eraser.seal<ChatEvent>())
    this.#logs = { first: open('journal'), later: open('journal2') }
    this.#tabs = new BroadcastChannel(`${disk.name}/${folder}`)
    this.#tabs.onmessage = ({ data }: MessageEvent<News>) => this.#take(data)
  }

  async load(): Promise<void> {
    const { events, keyring } = this.#chatState
    const add = (chunk: ChatEvent[]): void => chunk.forEach((event) => this.#chatState.add(event))
    const isSuperseded = (event: ChatEvent): boolean =>
      event.type === 'daily' && keyring.find(event.daily.account, event.daily.device).daily !== event.daily
    await this.#logs.first.load(add, () => [...events.values()].filter(isFirstFormat))
    await this.#logs.later.load(add, () =>
      [...events.values()].filter((one) => !isFirstFormat(one) && !isSuperseded(one)),
    )
    this.#take({ marks: await this.#readMarks() })
  }

  /** The chat's state has the events at once. Resolves when the disk has. */
  async write(events: ChatEvent[]): Promise<void> {
    if (events.length === 0) return
    const news = { facts: events.filter(isFirstFormat), later: events.filter((event) => !isFirstFormat(event)) }
    this.#take(news)
    if (news.later.length > 0) await this.#logs.later.append(news.later)
    if (news.facts.length > 0) await this.#logs.first.append(news.facts)
    this.#lastWritten = events.at(-1)!.id
    this.#tell(news)
  }

  /** Takes statements and daily keys whose signatures have been checked. */
  learn(statements: Statement[], dailyKeys: DailyKey[] = []): Promise<void> {
    const { keyring } = this.#chatState
    return this.write([
      ...dailyKeys
        .filter((daily) => keyring.lacksDaily(daily))
        .map((daily): ChatEvent => ({ type: 'daily', id: dailyKeyId(daily), daily })),
      ...statements
        .filter((statement) => keyring.lacks(statement))
        .map((statement): ChatEvent => ({ type: 'statement', id: statementId(statement), statement })),
    ])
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

  async #readMarks(): Promise<LocalPrefs> {
    return (await this.#readSealed<LocalPrefs>(`${this.#folder}/marks`)) ?? {}
  }

  async #readSealed<T>(key: string): Promise<T | undefined> {
    return this.vault.open<T>(await this.#disk.get(key)).catch(() => undefined)
  }

  #take(news: News): void {
    if ('marks' in news) this.marks = { ...this.marks, ...news.marks }
    else for (const event of [...(news.later ?? []), ...news.facts]) this.#chatState.add(event)
    this.#changed()
  }

  #tell(news: News): void {
    try {
      this.#tabs.postMessage(news)
    } catch {
      // The session was stopped meanwhile. Other tabs read this from disk.
    }
  }
}
