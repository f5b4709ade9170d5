import type { Disk } from '../../storage/disk.ts'
import { openLog, type Log, type Seal } from '../../storage/log.ts'
import type { Envelope } from '../types.ts'
import { packBySize } from './pack.ts'
import { mergeStamps, type Accepted, type Entry } from './entry.ts'
import { EnvelopeCache } from './envelope-cache.ts'

export type { Accepted, Entry }

export interface History {
  /** Whether what this browser had saved has been loaded. */
  loaded: boolean
  /** `current`: every Store node has answered in full, lately. `partial`: at least one has not. */
  state: 'reading' | 'current' | 'partial'
  /** Every Store node has been read up to this time. It is remembered across visits. */
  completeTo: number
  /** The start of the first stretch that the nodes had already forgotten when this browser asked. */
  forgottenFrom?: number
  /** With a deadline: since when this browser has read the topic with no gap in which the nodes could forget. */
  watchedFrom?: number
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
  /** Once this time has passed, the first messages after it are read ahead of the older ones. */
  readFirstFrom?: number
  /** For a topic on which it matters whether a message was stored by the time `at`. */
  deadline?: { at: number; retentionMs: number }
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
  /** Awaited before each megabyte that is new, so that a flood can be sifted as it comes. It may reject, as above. */
  makeRoom?(bytes: number): Promise<void>
  /** For a feature that drops entries: how many no tab will ever drop. If fewer load, the nodes are read afresh. */
  lastingEntries?(): number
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
  watchedFrom?: number
  /** How many entries were saved with it. */
  entries?: number
}

/** While a history is being read, the page's time is better spent on checking it. Store still has it all. */
const saveDelayMs = { live: 250, reading: 5000 }
const bytesAtOnce = 1_000_000

/** The valid messages of one topic: a set that is the same whatever the order of arrival. */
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
  readonly #envelopes = new EnvelopeCache()
  readonly #unsaved = new Set<Entry<T>>()
  /** Whether the disk holds entries that have been dropped. */
  #needsCompacting = false
  /** How many items the log holds, repeats included. */
  #savedCopies = 0
  #discarded = false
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
    return this.#envelopes.has(envelope.hash)
  }

  /** Takes envelopes that Filter pushed, or that the Store at the address `node` returned. */
  async receive(envelopes: Envelope[], from: 'filter' | 'store', node?: string): Promise<void> {
    await this.loaded
    const { spec } = this
    const batches = spec.makeRoom ? packBySize(envelopes, ({ payload }) => payload.length, bytesAtOnce) : [envelopes]
    for (const batch of batches) {
      const freshBytes = batch.reduce((sum, one) => sum + (this.knows(one) ? 0 : one.payload.length), 0)
      if (spec.makeRoom && freshBytes > 0) await spec.makeRoom(freshBytes)
      await this.#take(batch, from, node)
    }
  }

  /** Takes what was verified outside Waku. It gets no stamp, since no Store has returned it. */
  async add(accepted: Accepted<T>[]): Promise<void> {
    await this.loaded
    const added = this.#insert(accepted)
    if (added.length > 0) this.#announce(added)
  }

  /** Removes entries from memory. `compact` then removes them from the disk. */
  drop(ids: string[]): void {
    let unstored = false
    for (const id of ids) {
      const entry = this.entries.get(id)
      if (!entry) continue
      unstored ||= entry.firstStored === undefined
      this.entries.delete(id)
      this.lastHeard.delete(id)
      this.#unsaved.delete(entry)
      this.#needsCompacting = true
    }
    if (unstored) this.#envelopes.forgetUnstored()
    this.#envelopes.release(ids.length, (id) => this.entries.has(id))
  }

  /** Resolves to whether the disk is now free of what this tab has dropped. */
  compact(): Promise<boolean> {
    if (!this.#needsCompacting) return Promise.resolve(true)
    this.#needsCompacting = false
    return this.#write('rewrite').then((saved) => {
      this.#needsCompacting ||= !saved
      return saved
    })
  }

  /** Makes the next read verify every envelope again, which brings back the entries that were dropped. */
  forgetEnvelopes(): void {
    this.#envelopes.clear()
  }

  /** Stops saving for good, so that the channel's records can be deleted once this resolves. */
  async discard(): Promise<void> {
    this.#discarded = true
    await this.#saving
  }

  report(change: Partial<History>): void {
    const keys = Object.keys(change) as (keyof History)[]
    if (keys.every((key) => change[key] === this.history[key])) return
    const { loaded, completeTo } = this.history
    const { deadline } = this.spec
    const gapMs = (change.completeTo ?? completeTo) - completeTo
    if (loaded && deadline && completeTo < deadline.at && gapMs > deadline.retentionMs) {
      this.progress.watchedFrom = change.completeTo
    }
    this.history = { ...this.history, ...change, watchedFrom: this.progress.watchedFrom }
    this.spec.onHistory?.(this.history)
  }

  /** Progress is saved only behind the entries that it speaks for, or a later visit would skip them. */
  async saveProgress(): Promise<void> {
    if (!this.history.loaded) return
    const entries = this.spec.lastingEntries?.() ?? this.entries.size
    const progress = { ...structuredClone(this.progress), entries }
    if ((await this.save()) && !this.#discarded) await this.#disk.put(this.#progressKey, progress)
  }

  /** Resolves to whether every entry announced so far is on disk. What failed before is tried again. */
  save(): Promise<boolean> {
    clearTimeout(this.#saveTimer)
    this.#saveTimer = undefined
    // An entry is appended again whenever its stamps change, so a topic that is kept alive would grow for ever.
    return this.#write(this.#savedCopies > 3 * this.entries.size + 1000 ? 'rewrite' : 'append')
  }

  /** Appends the unsaved entries, or rewrites them all, after the writes that are under way. */
  #write(how: 'append' | 'rewrite'): Promise<boolean> {
    return (this.#saving = this.#saving.then(async () => {
      if (this.#discarded) return false
      const entries = [...(how === 'append' ? this.#unsaved : this.entries.values())]
      this.#unsaved.clear()
      this.#savedCopies = entries.length + (how === 'append' ? this.#savedCopies : 0)
      try {
        return await this.#log[how](entries.map((entry) => ({ ...entry })))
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
        this.#savedCopies += saved.length
        for (const entry of saved) {
          const known = this.entries.get(entry.id)
          if (!known) this.entries.set(entry.id, entry)
          else mergeStamps(known, entry, this.spec.deadline?.at)
        }
      },
      () => [...this.entries.values()],
    )
    // If some entries did not load, the nodes are read from the start.
    if (progress && this.entries.size >= (progress.entries ?? 0)) this.progress = progress
    if (this.entries.size > 0) this.spec.onEntries?.([...this.entries.values()])
    this.report({ loaded: true, completeTo: this.progress.completeTo, forgottenFrom: this.progress.forgottenFrom })
  }

  async #take(envelopes: Envelope[], from: 'filter' | 'store', node?: string): Promise<void> {
    const changed = new Set<Entry<T>>()
    // The end of an address is part of its peer id, which is enough to tell nodes apart.
    const onlyNode = node?.slice(-8)
    try {
      const contents = await this.#envelopes.open(envelopes, from === 'store', (fresh) => this.#verify(fresh, changed))
      envelopes.forEach(({ timestamp }, index) => {
        const stamps = { firstStored: timestamp, lastStored: timestamp, onlyNode }
        for (const id of contents[index]!) {
          const entry = this.entries.get(id)
          if (!entry) continue
          if (from === 'filter') this.lastHeard.set(id, performance.now())
          else if (mergeStamps(entry, stamps, this.spec.deadline?.at)) changed.add(entry)
        }
      })
    } finally {
      const held = [...changed].filter((entry) => this.entries.get(entry.id) === entry)
      if (held.length > 0) this.#announce(held)
    }
  }

  async #verify(envelopes: Envelope[], added: Set<Entry<T>>): Promise<string[][]> {
    const contents = await this.spec.accept(envelopes)
    for (const entry of this.#insert(contents.flat())) added.add(entry)
    const invalid = envelopes.filter((_, index) => !contents[index]?.length)
    this.report({ dropped: this.history.dropped + invalid.length })
    return contents.map((accepted) => accepted.map(({ id }) => id))
  }

  /** Gives the entries that are new. */
  #insert(accepted: Accepted<T>[]): Entry<T>[] {
    const added: Entry<T>[] = []
    for (const { id, value } of accepted) {
      if (this.entries.has(id)) continue
      const entry: Entry<T> = { id, value, firstStored: undefined, lastStored: undefined, onlyNode: undefined }
      this.entries.set(id, entry)
      added.push(entry)
    }
    return added
  }

  #announce(entries: Entry<T>[]): void {
    for (const entry of entries) this.#unsaved.add(entry)
    this.#saveTimer ??= setTimeout(
      () => void this.save(),
      saveDelayMs[this.history.state === 'reading' ? 'reading' : 'live'],
    )
    this.spec.onEntries?.(entries)
  }
}
