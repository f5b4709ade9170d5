import { wrap } from 'comlink'
import type { Beacon } from './beacon.ts'

/** Does the pairings, which take some 10 ms each, off the page's thread. */
export interface LockOpener {
  isRoundSignature(beacon: Beacon, round: number, signature: string): Promise<boolean>
  openLock(signature: string, lock: string): Promise<string | undefined>
  stop(): void
}

type Timelock = typeof import('./timelock.ts')

/** Lets timers and sockets run between two pairings. */
async function here(): Promise<Timelock> {
  await new Promise((resolve) => setTimeout(resolve))
  return import('./timelock.ts')
}

function tryWorker(): Worker | undefined {
  try {
    return new Worker(new URL('./timelock.worker.ts', import.meta.url), { type: 'module' })
  } catch {
    return undefined
  }
}

/** Where there are no workers, or this one fails, the calling thread does the work. */
export function startLockOpener(): LockOpener {
  const worker = tryWorker()
  let remote = worker && wrap<Timelock>(worker)
  const failure = Promise.withResolvers<never>()
  failure.promise.catch(() => (remote = undefined))
  worker?.addEventListener('error', failure.reject)

  async function run<T>(task: (timelock: Timelock | NonNullable<typeof remote>) => T | Promise<T>): Promise<T> {
    if (!remote) return task(await here())
    return Promise.race([task(remote), failure.promise]).catch(async () => task(await here()))
  }
  return {
    isRoundSignature: (...args) => run((timelock) => timelock.isRoundSignature(...args)),
    openLock: (...args) => run((timelock) => timelock.openLock(...args)),
    stop: () => worker?.terminate(),
  }
}

function mostLockOpeners(): number {
  return typeof Worker === 'undefined' ? 1 : Math.min(4, navigator.hardwareConcurrency || 2)
}

/** Opens locks in parallel, and reports each key by its lock's index. It gives up once `isWanted` says no. */
export async function openLocks(
  signature: string,
  locks: string[],
  opened: (index: number, key: string | undefined) => void,
  isWanted: () => boolean = () => true,
): Promise<void> {
  let next = 0
  async function work(): Promise<void> {
    const opener = startLockOpener()
    try {
      while (next < locks.length && isWanted()) {
        const index = next++
        opened(index, await opener.openLock(signature, locks[index]!))
      }
    } finally {
      opener.stop()
    }
  }
  await Promise.all(Array.from({ length: Math.min(mostLockOpeners(), Math.ceil(locks.length / 20)) }, work))
}
