/** A tab that holds a lock for longer than this has frozen, and loses it. */
const lockTimeoutMs = 20_000

/** Runs `work` while no other tab runs work of the same name. */
export async function inOneTab<T>(name: string, work: () => Promise<T>): Promise<T> {
  const { locks } = globalThis.navigator
  if (!locks) return work()
  let ran = false
  const once = (): Promise<T> => {
    ran = true
    return work()
  }
  try {
    return await locks.request(name, { signal: AbortSignal.timeout(lockTimeoutMs) }, once)
  } catch (error) {
    if (ran) throw error
    // Where storage is refused, so are locks, and tabs share nothing.
    const timedOut = error instanceof DOMException && error.name === 'TimeoutError'
    return timedOut ? locks.request(name, { steal: true }, once) : work()
  }
}
