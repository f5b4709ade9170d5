import { openDB, type IDBPDatabase } from 'idb'
import { chunked } from '../async/chunk.ts'

/**
 * Ordered key-value storage. Keys are paths such as `outbox/<id>`. No method rejects: what the browser
 * refuses to keep stays in memory for this tab, and is written as soon as the browser takes it.
 */
export interface Disk {
  readonly name: string
  /** Whether it is meant to last no longer than this tab. */
  readonly inMemory?: boolean
  get<T>(key: string): Promise<T | undefined>
  list<T>(prefix: string): Promise<[key: string, value: T][]>
  /** Resolves to whether the value will survive this tab. */
  put(key: string, value: unknown): Promise<boolean>
  remove(keys: string[]): Promise<void>
}

export type DiskProblem = 'full' | 'refused'

const table = 'records'
const leastKeysPerPart = 4
const mostParts = 32

/** Step n takes the database from version n to n + 1. Add steps; never change a released one. */
const migrations: ((database: IDBPDatabase) => void)[] = [(database) => database.createObjectStore(table)]

export function memoryDisk(): Disk {
  const records = new Map<string, unknown>()
  return {
    name: `memory-${Math.random()}`,
    inMemory: true,
    get: async <T>(key: string) => records.get(key) as T | undefined,
    list: async <T>(prefix: string) => sorted([...records].filter(([key]) => key.startsWith(prefix)) as [string, T][]),
    async put(key, value) {
      records.set(key, value)
      return false
    },
    remove: async (keys) => keys.forEach((key) => records.delete(key)),
  }
}

function sorted<T>(records: [string, T][]): [string, T][] {
  return records.sort(([a], [b]) => (a < b ? -1 : 1))
}

export function openDisk(name: string, report: (problem: DiskProblem | undefined) => void = () => {}): Disk {
  const unsaved = new Map<string, unknown>()
  let opening: Promise<IDBPDatabase> | undefined
  let retry: ReturnType<typeof setTimeout> | undefined

  function open(): Promise<IDBPDatabase> {
    const forget = (): void => void (opening = undefined)
    return (opening ??= openDB(name, migrations.length, {
      upgrade: (database, from) => migrations.slice(from).forEach((step) => step(database)),
      // A newer release in another tab is waiting to migrate.
      blocking: () => void opening?.then((database) => database.close()).finally(forget),
      terminated: forget,
    }))
  }

  async function attempt<T>(work: (database: IDBPDatabase) => Promise<T>): Promise<T | undefined> {
    try {
      return await work(await open())
    } catch (error) {
      const full = error instanceof DOMException && error.name === 'QuotaExceededError'
      if (!full) opening = undefined
      report(full ? 'full' : 'refused')
      retry ??= setTimeout(saveAgain, 5000)
      return undefined
    }
  }

  async function put(key: string, value: unknown): Promise<boolean> {
    unsaved.set(key, value)
    const saved = (await attempt((database) => database.put(table, value, key))) !== undefined
    if (saved && unsaved.get(key) === value) unsaved.delete(key)
    return saved
  }

  async function saveAgain(): Promise<void> {
    retry = undefined
    for (const [key, value] of unsaved) if (!(await put(key, value))) return
    if (await attempt(async () => true)) report(undefined)
  }

  return {
    name,
    put,
    get: async <T>(key: string) =>
      (unsaved.has(key) ? unsaved.get(key) : await attempt((database) => database.get(table, key))) as T | undefined,
    async list<T>(prefix: string) {
      const held = (): [string, unknown][] => [...unsaved].filter(([key]) => key.startsWith(prefix))
      const before = held()
      const saved = await attempt(async (database) => {
        const range = IDBKeyRange.bound(prefix, `${prefix}\uffff`)
        const { store } = database.transaction(table)
        const keys = await store.getAllKeys(range)
        // The browser unpacks each answer in one task, so a long history is asked for in parts.
        const parts = chunked(keys, Math.max(leastKeysPerPart, Math.ceil(keys.length / mostParts)))
        const answers = parts.map((part) => store.getAll(IDBKeyRange.bound(part[0], part.at(-1))))
        const values = (await Promise.all(answers)).flat()
        return keys.map((key, index): [string, unknown] => [key as string, values[index]])
      })
      return sorted([...new Map([...before, ...(saved ?? []), ...held()])] as [string, T][])
    },
    async remove(keys) {
      keys.forEach((key) => unsaved.delete(key))
      await attempt(async (database) => {
        const transaction = database.transaction(table, 'readwrite')
        await Promise.all([...keys.map((key) => transaction.store.delete(key)), transaction.done])
      })
    },
  }
}
