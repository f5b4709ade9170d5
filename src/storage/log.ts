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
  /** Hands over every chunk. When there are many small ones, replaces them with the items of `merged()`. */
  load(take: (items: T[]) => void, merged: () => T[]): Promise<void>
}

const chunkSize = 1000
const spareChunks = 100

export function openLog<T>(disk: Disk, name: string, seal?: Seal<T>): Log<T> {
  const prefix = `log/${name}#`
  /** They are tried again under the same keys, so that a disk which stays full is not handed ever more copies. */
  const refused = new Map<string, unknown>()

  async function append(items: T[]): Promise<boolean> {
    for (const [key, value] of refused) {
      if (!(await disk.put(key, value))) break
      refused.delete(key)
    }
    for (let start = 0; start < items.length; start += chunkSize) {
      const chunk = items.slice(start, start + chunkSize)
      const key = `${prefix}${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`
      const value = seal ? await seal.close(chunk) : chunk
      if (!(await disk.put(key, value))) refused.set(key, value)
    }
    return refused.size === 0
  }

  async function load(take: (items: T[]) => void, merged: () => T[]): Promise<void> {
    const read: string[] = []
    let count = 0
    for (const [key, chunk] of await disk.list<T[]>(prefix)) {
      // A chunk that cannot be opened stays on disk, and does not hide the others.
      const items = seal ? await seal.open(chunk).catch(() => undefined) : chunk
      if (!Array.isArray(items)) continue
      take(items)
      read.push(key)
      count += items.length
    }
    if (read.length > count / chunkSize + spareChunks) {
      void append(merged()).then((saved) => (saved ? disk.remove(read) : undefined))
    }
  }

  return { append, load }
}
