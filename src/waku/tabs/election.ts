import { sleep } from '../../async/loop.ts'

/**
 * Chooses the tab that runs the light node, by a Web Lock. The browser passes the lock on when its holder closes. A
 * frozen holder keeps it, so a tab that gets no answer from the holder takes it by force.
 */
export class Election {
  readonly #name: string
  readonly #events: { won(): void; lost(): void }
  /** Aborting it gives up the present request, whether that is waiting or holds the lock. */
  #request?: AbortController

  constructor(name: string, events: { won(): void; lost(): void }) {
    this.#name = name
    this.#events = events
  }

  /** Locks are missing on plain HTTP, and refused where storage is. */
  static async isPossible(): Promise<boolean> {
    try {
      return await navigator.locks.request('hustings/locks-work', { mode: 'shared' }, () => true)
    } catch {
      return false
    }
  }

  /** Joins the end of the queue, or with `steal` takes the lock at once. */
  stand({ steal = false } = {}): void {
    this.withdraw()
    this.#request = new AbortController()
    const { signal } = this.#request
    const hold = async (): Promise<void> => {
      if (signal.aborted) return
      const released = new Promise((resolve) => signal.addEventListener('abort', resolve))
      this.#events.won()
      await released
    }
    navigator.locks.request(this.#name, steal ? { steal } : { signal }, hold).catch(async () => {
      // WebKit rejects every request of a page that is unloading. Asking again without a pause would hang the tab.
      await sleep(250)
      if (!signal.aborted) this.#events.lost()
    })
  }

  withdraw(): void {
    this.#request?.abort()
  }
}
