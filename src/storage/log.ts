import type { Disk } from './disk.ts'

/** Turns a chunk of items into what lies on disk and back: the hook for encryption at rest. */
export interface Seal<T> {
  close(items: T[]): Promise<unknown>
  open(sealed: unknown): Promise<T[]>
}

/**
 * An append-only list, written in chunks. One write for hundreds of items is what makes IndexedDB fast, and
 * tabs that only ever add chunks cannot overwrite each other. Readers merge repeated items themselves.
 */
export interface Log<T> {
  /** Resolves to whether these items, and all that were appended before them, will survive this tab. */
  append(items: T[]): Promise<boolean>
  /** Replaces the chunks that this tab has read or written. Those of other tabs stay. Resolves as `append` does. */
  rewrite(items: T[]): Promise<boolean>
  /** Hands over every chunk. When there are many small ones, replaces them with the items of `merged()`. */
  load(take: (items: T[]) => void, merged: () => T[]): Promise<void>
}

const chunkSize = 1000
const spareChunks = 100

export function openLog<T>(disk: Disk, name: string, seal?: Seal<T>): Log<T> {
  const prefix = `log/${name}#`
  /** They are tried again under the same keys, so that a disk which stays full is not handed ever more copies. */
  const refused = new Map<string, unknown>()

  /** The chunks that this tab has read or written. */
  const known = new Set<string>()

  async function retryRefused(): Promise<boolean> {
    for (const [key, value] of refused) {
      if (!(await disk.put(key, value))) return false
      refused.delete(key)
    }
    return true
  }

  async function append(items: T[]): Promise<boolean> {
    if (refused.size > 0) await retryRefused()
    for (let start = 0; start < items.length; start += chunkSize) {
      const chunk = items.slice(start, start + chunkSize)
      const key = `${prefix}${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`
      const value = seal ? await seal.close(chunk) : chunk
      if (!(await disk.put(key, value))) refused.set(key, value)
      known.add(key)
    }
    return refused.size === 0
  }

  async function rewrite(items: T[]): Promise<boolean> {
    const old = [...known]
    // A disk that is in memory by design refuses everything, and still holds it.
    if (!disk.inMemory && !(await retryRefused())) return false
    if (disk.inMemory) refused.clear()
    if (!(await append(items)) && !disk.inMemory) return false
    for (const key of old) known.delete(key)
    await disk.remove(old)
    return true
  }

  async function load(take: (items: T[]) => void, merged: () => T[]): Promise<void> {
    let count = 0
    for (const [key, chunk] of await disk.list<T[]>(prefix)) {
      // A chunk that cannot be opened stays on disk, and does not hide the others.
      const items = seal ? await seal.open(chunk).catch(() => undefined) : chunk
      if (!Array.isArray(items)) continue
      take(items)
      known.add(key)
      count += items.length
    }
    if (known.size > count / chunkSize + spareChunks) void rewrite(merged())
  }

  return { append, rewrite, load }
}
