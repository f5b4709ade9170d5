import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'

const heartbeatMs = 5000
/** A process id may be another program's after a reboot, and means nothing in another container. */
const staleAfterMs = 30_000

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}

function isHeld(path: string): boolean {
  if (Date.now() - statSync(path).mtimeMs > staleAfterMs) return false
  const [pid, host] = readFileSync(path, 'utf8').split(' ')
  return host !== hostname() || (Number(pid) !== process.pid && isRunning(Number(pid)))
}

/**
 * Keeps a second keeper out of a state folder, where the two would spend one budget twice. A lock that a killed
 * keeper left is taken over. Gives the function that releases it.
 */
export function lockFolder(folder: string): () => void {
  const path = join(folder, 'lock')
  const take = (): void => writeFileSync(path, `${process.pid} ${hostname()}`, { flag: 'wx' })
  mkdirSync(folder, { recursive: true, mode: 0o700 })
  try {
    take()
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'EEXIST') throw cause
    if (isHeld(path))
      throw new Error(`Another keeper is using ${folder}. Stop it, or give this one its own --state.`, { cause })
    rmSync(path)
    take()
  }
  const heartbeat = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date())
    } catch {
      // The disk reports a file system that refuses writes.
    }
  }, heartbeatMs)
  return () => {
    clearInterval(heartbeat)
    rmSync(path, { force: true })
  }
}
