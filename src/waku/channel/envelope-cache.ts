import type { Envelope } from '../types.ts'

const mostEnvelopes = 300_000

/** Remembers which entries each envelope held, so that no envelope is verified twice. */
export class EnvelopeCache {
  /** By the envelope's hash: the ids in it, or the verification that is under way. */
  readonly #contents = new Map<string, string[] | Promise<void>>()
  /** The hashes of envelopes that no Store has returned yet. */
  readonly #unstored = new Set<string>()
  #droppedIds = 0

  has(hash: string): boolean {
    return this.#contents.has(hash)
  }

  /** Gives the ids in each envelope. `verify` gets the envelopes that nobody has verified or is verifying. */
  async open(
    envelopes: Envelope[],
    stored: boolean,
    verify: (fresh: Envelope[]) => Promise<string[][]>,
  ): Promise<string[][]> {
    if (this.#contents.size > mostEnvelopes) this.clear()
    const fresh = new Map(envelopes.filter(({ hash }) => !this.has(hash)).map((one) => [one.hash, one]))
    if (fresh.size > 0) {
      const hashes = [...fresh.keys()]
      const work = verify([...fresh.values()]).then(
        (ids) => hashes.forEach((hash, index) => this.#contents.set(hash, ids[index] ?? [])),
        (error: unknown) => {
          for (const hash of hashes) this.#contents.delete(hash)
          throw error
        },
      )
      for (const hash of hashes) {
        this.#contents.set(hash, work)
        this.#unstored.add(hash)
      }
    }
    await Promise.all(new Set<unknown>(envelopes.map(({ hash }) => this.#contents.get(hash))))
    const contents = envelopes.map(({ hash }) => this.#contents.get(hash))
    if (!contents.every(Array.isArray)) return this.open(envelopes, stored, verify)
    if (stored) for (const { hash } of envelopes) this.#unstored.delete(hash)
    return contents as string[][]
  }

  /** Frees the ids of `count` entries that were dropped. It walks the whole cache, so it waits until many have been. */
  release(count: number, isHeld: (id: string) => boolean): void {
    this.#droppedIds += count
    if (this.#droppedIds < Math.max(5000, this.#contents.size / 4)) return
    this.#droppedIds = 0
    for (const [hash, ids] of this.#contents) {
      if (Array.isArray(ids)) this.#contents.set(hash, ids.filter(isHeld))
    }
  }

  /** What was only pushed is verified afresh if a Store returns it: its stamp may make a dropped entry matter. */
  forgetUnstored(): void {
    for (const hash of this.#unstored) this.#contents.delete(hash)
    this.#unstored.clear()
  }

  clear(): void {
    this.#contents.clear()
    this.#unstored.clear()
  }
}
