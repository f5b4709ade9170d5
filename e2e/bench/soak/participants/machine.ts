// Preloaded into each child process. It answers the soak's calls, and stands between the product and its date and disk.
import { open } from 'node:fs/promises'
import { flushCompileCache } from 'node:module'
import { installClock } from './participant.ts'

const clock = installClock(Number(process.env.SOAK_CLOCK_ERROR))
const storage = { full: false, refusals: 0 }
let trap: { writesFirst: number; sprung(): void } | undefined

const someFile = await open(import.meta.filename)
const fileHandle = Object.getPrototypeOf(someFile)
await someFile.close()
const { writeFile } = fileHandle
fileHandle.writeFile = async function (bytes: Uint8Array) {
  const isTrapped = trap && trap.writesFirst-- <= 0
  if (!storage.full && !isTrapped) return writeFile.call(this, bytes)
  await writeFile.call(this, bytes.subarray(0, bytes.length >> 1))
  if (isTrapped) return new Promise(() => trap!.sprung())
  storage.refusals++
  throw Object.assign(new Error('No space left on device'), { code: 'ENOSPC' })
}

/** What the soak can call. A program may add to it. */
export const calls: Record<string, (...args) => unknown> = {
  setClock: (errorMs: number) => void Object.assign(clock, { errorMs, wrongReads: 0 }),
  saveCompiledCode: flushCompileCache,
  wrongReads: () => clock.wrongReads,
  setFull: (full: boolean) => void Object.assign(storage, { full, refusals: 0 }),
  refusals: () => storage.refusals,
  /** Resolves when half of a file has been written. The rest never is. */
  haltInWrite: (writesFirst: number) => new Promise<void>((sprung) => (trap = { writesFirst, sprung })),
}

process.on('message', async ({ id, name, args }) => {
  try {
    process.send!({ id, answer: await calls[name](...args) })
  } catch (error) {
    process.send!({ id, error: (error as Error).stack })
  }
})
process.on('disconnect', () => process.exit(1))
