/** How long after Store has returned a message its push may still come. */
const pushTimeoutMs = 2500
/** With no message to judge by, a subscription that was made anew gets the benefit of the doubt after this long. */
const unsteadyForMs = 30_000
const renewIntervalMs = 15_000
const rememberedPushes = 20_000

/** Tells whether Filter delivers, by comparing what it pushes with what Store turns out to hold. */
export class FilterMonitor {
  /** Set while live messages are failing to arrive, in `performance.now()` time. */
  missedAt?: number
  #heard = new Set<string>()
  #heardEarlier = new Set<string>()
  readonly #awaited = new Map<string, number>()
  #renewedAt = -Infinity

  hear(hash: string): void {
    if (this.#heard.size >= rememberedPushes) [this.#heardEarlier, this.#heard] = [this.#heard, new Set()]
    this.#heard.add(hash)
    this.#awaited.delete(hash)
    this.missedAt = undefined
  }

  /** Store holds this message, which was published while we were subscribed. */
  expect(hash: string): void {
    if (this.#heard.has(hash) || this.#heardEarlier.has(hash) || this.#awaited.has(hash)) return
    this.#awaited.set(hash, performance.now() + pushTimeoutMs)
  }

  /** Brings `missedAt` up to date, and tells whether it is time to subscribe from scratch. */
  review(): boolean {
    const now = performance.now()
    const overdue = [...this.#awaited].filter(([, due]) => due <= now)
    for (const [hash] of overdue) this.#awaited.delete(hash)
    if (overdue.length > 0) this.missedAt = now
    else if (now - (this.missedAt ?? now) > unsteadyForMs) this.missedAt = undefined
    if (overdue.length === 0 || now - this.#renewedAt < renewIntervalMs) return false
    this.#renewedAt = now
    return true
  }
}
