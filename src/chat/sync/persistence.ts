import { copiedKeysName } from '../../storage/backup/chat.ts'
import type { Disk } from '../../storage/disk.ts'
import { openLog, type Log } from '../../storage/log.ts'
import { inOneTab } from '../../storage/tab-lock.ts'
import { openVault, type Vault } from '../../storage/vault.ts'
import type { Book, Fact } from './chat-state.ts'
import { statementId, type Statement } from '../keys/key-statement.ts'

/** Values that belong to this browser and can be replaced, by name: drafts, preferences, what has been compared. */
type Marks = Record<string, string | undefined>

type News = { facts: Fact[] } | { marks: Marks }

/** Keeps a book on disk, sealed, and in step between tabs. */
export class Journal {
  readonly vault: Vault
  marks: Marks = {}
  readonly #book: Book
  readonly #disk: Disk
  readonly #folder: string
  readonly #log: Log<Fact>
  readonly #tabs: BroadcastChannel
  readonly #changed: () => void
  #lastWritten?: string
  #marking: Promise<unknown> = Promise.resolve()

  constructor(book: Book, disk: Disk, folder: string, changed: () => void) {
    this.vault = openVault(disk)
    this.#book = book
    this.#disk = disk
    this.#folder = folder
    this.#changed = changed
    this.#log = openLog<Fact>(disk, `${folder}/journal`, this.vault)
    this.#tabs = new BroadcastChannel(`${disk.name}/${folder}`)
    this.#tabs.onmessage = ({ data }: MessageEvent<News>) => this.#take(data)
  }

  async load(): Promise<void> {
    await this.#log.load(
      (facts) => facts.forEach((fact) => this.#book.add(fact)),
      () => [...this.#book.facts.values()],
    )
    await this.#readCopied()
    this.#take({ marks: await this.#readMarks() })
  }

  /** The book has the facts at once. Resolves when the disk has. */
  async write(facts: Fact[]): Promise<void> {
    if (facts.length === 0) return
    this.#take({ facts })
    await this.#log.append(facts)
    this.#lastWritten = facts.at(-1)!.id
    this.#tell({ facts })
  }

  /** Takes statements whose signatures have been checked. */
  learn(statements: Statement[]): Promise<void> {
    const fresh = statements.filter((statement) => this.#book.keyring.lacks(statement))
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
      if (last && !this.#book.facts.has(last)) await this.load()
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
    for (const key of (await this.#readSealed<string[]>(copiedKeysName(this.#folder))) ?? []) this.#book.copied.add(key)
  }

  async #readMarks(): Promise<Marks> {
    return (await this.#readSealed<Marks>(`${this.#folder}/marks`)) ?? {}
  }

  async #readSealed<T>(key: string): Promise<T | undefined> {
    return this.vault.open<T>(await this.#disk.get(key)).catch(() => undefined)
  }

  #take(news: News): void {
    if ('marks' in news) this.marks = { ...this.marks, ...news.marks }
    else for (const fact of news.facts) this.#book.add(fact)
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
