import { createHash } from 'node:crypto'
import { mkdir, readdir, readFile, rename, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { chunked } from '../async/chunk.ts'
import type { Disk } from '../storage/disk.ts'
import { fromPlain, toPlain } from '../storage/tagged-json.ts'
import { removeUnfinished, writeAtomically } from './write-file.ts'

export interface FileDisk extends Disk {
  /** Resolves when every write so far has ended. */
  flush(): Promise<void>
}

export interface FileDiskEvents {
  /** A record could not be read. At the start it is moved aside, with `.damaged` after its name. */
  damaged(path: string): void
  /** The file system refused a write. The record stays in memory, and is tried again. */
  refused(error: Error): void
}

const recordName = /^[0-9a-f]{64}\.json$/
const retryMs = 5000
const readsAtOnce = 32

/**
 * A `Disk` in a folder, with one file for each record. Keys are long and hold URLs, so a file is named by its key's
 * hash. Operations run in the order of their calls, so a crash leaves a state that the program really passed through.
 */
export async function openFileDisk(folder: string, events: FileDiskEvents): Promise<FileDisk> {
  const keys = new Set<string>()
  const unsaved = new Map<string, Uint8Array>()
  let last: Promise<unknown> = Promise.resolve()
  let retry: ReturnType<typeof setTimeout> | undefined

  const pathOf = (key: string): string => join(folder, `${createHash('sha256').update(key).digest('hex')}.json`)
  const decode = <T>(bytes: Uint8Array): [key: string, value: T] => fromPlain(bytes) as [string, T]

  function inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = last.then(work)
    last = result.catch(() => {})
    return result
  }

  async function read<T>(key: string): Promise<[string, T] | undefined> {
    if (!keys.has(key)) return undefined
    try {
      return decode<T>(unsaved.get(key) ?? (await readFile(pathOf(key))))
    } catch {
      events.damaged(pathOf(key))
      return undefined
    }
  }

  async function write(key: string, bytes: Uint8Array): Promise<boolean> {
    keys.add(key)
    try {
      await writeAtomically(pathOf(key), bytes, 0o600)
      unsaved.delete(key)
      return true
    } catch (error) {
      unsaved.set(key, bytes)
      events.refused(error as Error)
      retry ??= setTimeout(() => void inTurn(writeUnsaved), retryMs).unref()
      return false
    }
  }

  async function writeUnsaved(): Promise<void> {
    retry = undefined
    for (const [key, bytes] of unsaved) if (!(await write(key, bytes))) return
  }

  function keyIn(path: string, bytes: Uint8Array): string | undefined {
    try {
      const [key] = decode(bytes)
      return pathOf(key) === path ? key : undefined
    } catch {
      return undefined
    }
  }

  await mkdir(folder, { recursive: true, mode: 0o700 })
  await removeUnfinished(folder)
  for (const name of (await readdir(folder)).filter((name) => recordName.test(name))) {
    const path = join(folder, name)
    const key = keyIn(path, await readFile(path))
    if (key === undefined) await rename(path, `${path}.damaged`).then(() => events.damaged(path))
    else keys.add(key)
  }

  return {
    name: folder,
    get: <T>(key: string) => inTurn(async () => (await read<T>(key))?.[1]),
    list: <T>(prefix: string) =>
      inTurn(async () => {
        const records: [string, T][] = []
        for (const some of chunked([...keys].filter((key) => key.startsWith(prefix)).sort(), readsAtOnce)) {
          for (const record of await Promise.all(some.map(read<T>))) if (record) records.push(record)
        }
        return records
      }),
    put(key, value) {
      // Encoded at once, since the caller may go on to change the value.
      const bytes = toPlain([key, value])
      return inTurn(() => write(key, bytes))
    },
    remove: (removed) =>
      inTurn(async () => {
        for (const key of removed) {
          keys.delete(key)
          unsaved.delete(key)
          await rm(pathOf(key), { force: true }).catch(events.refused)
        }
      }),
    flush: () => inTurn(writeUnsaved),
  }
}
