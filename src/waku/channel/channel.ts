import type { Disk } from '../../storage/disk.ts'
import { openLog, type Log, type Seal } from '../../storage/log.ts'
import type { Envelope } from '../types.ts'

export interface Accepted<T> {
  /** The feature's own id. Two messages with one id are the same thing, in whatever envelopes they came. */
  id: string
  value: T
}

export interface Entry<T> extends Accepted<T> {
  /** The earliest and latest stamp on an envelope in which a Store node returned it. Absent if only heard live. */
  firstStored?: number
  lastStored?: number
}

export interface History {
  /** Whether what this browser had saved has been loaded. */
  loaded: boolean
  /** `current`: every Store node has answered in full, lately. `partial`: at least one has not. */
  state: 'reading' | 'current' | 'partial'
  /** Every Store node has been read up to this time. It is remembered across visits. */
  completeTo: number
  /** The start of the first stretch that the nodes had already forgotten when this browser asked. */
  forgottenFrom?: number
  /** Messages that were not valid, in this visit. */
  dropped: number
}

export const noHistory: History = { loaded: false, state: 'reading', completeTo: 0, dropped: 0 }

export interface ChannelSpec<T> {
  topic: string
  /** Nothing that matters is older. Leave it out to read all that the nodes hold. */
  since?: number
  /** `since` is somebody's claim: the history must be whole from then on, and what is older is read too. */
  readEarlier?: boolean
  /** Names what is saved, when one topic serves several readers. By default, the topic. */
  name?: string
  /** By default, the client's disk. */
  disk?: Disk
  seal?: Seal<Entry<T>>
  /**
   * Decodes and validates. Gives, for each envelope, the plain data that it holds: nothing if it is invalid.
   * Rejects only for a passing fault; the envelopes are then read again.
   */
  accept(envelopes: Envelope[]): Promise<Accepted<T>[][]>
  /** Entries that are new, or whose stamps have changed. */
  onEntries?(entries: Entry<T>[]): void
  onHistory?(history: History): void
}

interface Progress {
  /** For each node, the time up to which it has been read. */
  marks: Record<string, number>
  /** For each node, the stamp of the newest message that it has returned. */
  newest: Record<string, number>
  completeTo: number
  forgottenFrom?: number
  /** How many entries were saved with it. */
  entries?: number
}

/** While history is pouring in, the page's time is better spent on checking it. Store still has it all. */
const saveDelay = { live: 250, reading: 5000 }
const rememberedEnvelopes = 300_000

/** The valid messages of one topic: a set that only grows, the same whatever the order of arrival. */
export class Channel<T> {
  readonly spec: ChannelSpec<T>
  readonly entries = new Map<string, Entry<T>>()
  readonly loaded: Promise<void>
  /** When each entry was last pushed to this tab, in `performance.now()` time. */
  readonly lastHeard = new Map<string, number>()
  history: History = noHistory
  progress: Progress = { marks: {}, newest: {}, completeTo: 0 }
  /** A channel that no page is showing is compared with Store less often. */
  background = false

  readonly #disk: Disk
  readonly #log: Log<Entry<T>>
  readonly #progressKey: string
  /** The ids in each envelope seen, so that none is verified twice. */
  readonly #opened = new Map<string, string[] | Promise<void>>()
  readonly #unsaved = new Set<Entry<T>>()
  #saving: Promise<boolean> = Promise.resolve(true)
  #saveTimer?: ReturnType<typeof setTimeout>

  constructor(spec: ChannelSpec<T>, disk: Disk) {
    const name = spec.name ?? spec.topic
    this.spec = spec
    this.#disk = spec.disk ?? disk
    this.#log = openLog(this.#disk, name, spec.seal)
    this.#progressKey = `progress/${name}`
    this.loaded = this.#load()
  }

  knows(envelope: Envelope): boolean {
    return this.#opened.has(envelope.hash)
  }

  /** Takes envelopes that Filter pushed, or that Store returned. */
  async receive(envelopes: Envelope[], from: 'filter' | 'store'): Promise<void> {
    await this.loaded
    const changed = new Set<Entry<T>>()
    try {
      const contents = await this.#open(envelopes, changed)
      envelopes.forEach(({ timestamp }, index) => {
        for (const id of contents[index]!) {
          const entry = this.entries.get(id)!
          if (from === 'filter') this.lastHeard.set(id, performance.now())
          else if (stamp(entry, timestamp, timestamp)) changed.add(entry)
        }
      })
    } finally {
      if (changed.size > 0) this.#announce([...changed])
    }
  }

  report(change: Partial<History>): void {
    const keys = Object.keys(change) as (keyof History)[]
    if (keys.every((key) => change[key] === this.history[key])) return
    this.history = { ...this.history, ...change }
    this.spec.onHistory?.(this.history)
  }

  /** Progress is saved only behind the entries that it speaks for, or a later visit would skip them. */
  async saveProgress(): Promise<void> {
    if (!this.history.loaded) return
    const progress = { ...structuredClone(this.progress), entries: this.entries.size }
    if (await this.save()) await this.#disk.put(this.#progressKey, progress)
  }

  /** Resolves to whether every entry announced so far is on disk. What failed before is tried again. */
  save(): Promise<boolean> {
    clearTimeout(this.#saveTimer)
    this.#saveTimer = undefined
    return (this.#saving = this.#saving.then(async () => {
      const entries = [...this.#unsaved]
      this.#unsaved.clear()
      try {
        return await this.#log.append(entries.map((entry) => ({ ...entry })))
      } catch {
        for (const entry of entries) this.#unsaved.add(entry)
        return false
      }
    }))
  }

  async #load(): Promise<void> {
    // Before the entries: another tab may be adding to both.
    const progress = await this.#disk.get<Progress>(this.#progressKey)
    await this.#log.load(
      (saved) => {
        for (const entry of saved) {
          const known = this.entries.get(entry.id)
          if (!known) this.entries.set(entry.id, entry)
          else if (entry.firstStored !== undefined) stamp(known, entry.firstStored, entry.lastStored!)
        }
      },
      () => [...this.entries.values()],
    )
    // If some entries did not load, the nodes are read from the start.
    if (progress && this.entries.size >= (progress.entries ?? 0)) this.progress = progress
    if (this.entries.size > 0) this.spec.onEntries?.([...this.entries.values()])
    this.report({ loaded: true, completeTo: this.progress.completeTo, forgottenFrom: this.progress.forgottenFrom })
  }

  /** Gives the ids in each envelope, verifying those that nobody has verified or is verifying. */
  async #open(envelopes: Envelope[], added: Set<Entry<T>>): Promise<string[][]> {
    if (this.#opened.size > rememberedEnvelopes) this.#opened.clear()
    const fresh = new Map(envelopes.filter((envelope) => !this.knows(envelope)).map((e) => [e.hash, e]))
    if (fresh.size > 0) {
      const work = this.#verify(fresh, added)
      for (const hash of fresh.keys()) this.#opened.set(hash, work)
    }
    await Promise.all(new Set<unknown>(envelopes.map((envelope) => this.#opened.get(envelope.hash))))
    const contents = envelopes.map((envelope) => this.#opened.get(envelope.hash))
    return contents.every(Array.isArray) ? (contents as string[][]) : this.#open(envelopes, added)
  }

  async #verify(fresh: Map<string, Envelope>, added: Set<Entry<T>>): Promise<void> {
    let contents: Accepted<T>[][]
    try {
      contents = await Promise.resolve([...fresh.values()]).then((envelopes) => this.spec.accept(envelopes))
    } catch (error) {
      for (const hash of fresh.keys()) this.#opened.delete(hash)
      throw error
    }
    let dropped = 0
    ;[...fresh.keys()].forEach((hash, index) => {
      const accepted = contents[index] ?? []
      if (accepted.length === 0) dropped++
      for (const { id, value } of accepted) {
        if (this.entries.has(id)) continue
        const entry: Entry<T> = { id, value, firstStored: undefined, lastStored: undefined }
        this.entries.set(id, entry)
        added.add(entry)
      }
      this.#opened.set(
        hash,
        accepted.map(({ id }) => id),
      )
    })
    this.report({ dropped: this.history.dropped + dropped })
  }

  #announce(entries: Entry<T>[]): void {
    for (const entry of entries) this.#unsaved.add(entry)
    this.#saveTimer ??= setTimeout(
      () => void this.save(),
      saveDelay[this.history.state === 'reading' ? 'reading' : 'live'],
    )
    this.spec.onEntries?.(entries)
  }
}

/** Widens an entry's stamps, and tells whether they changed. */
function stamp(entry: Entry<unknown>, first: number, last: number): boolean {
  const { firstStored = Infinity, lastStored = -Infinity } = entry
  entry.firstStored = Math.min(firstStored, first)
  entry.lastStored = Math.max(lastStored, last)
  return first < firstStored || last > lastStored
}
