import { sleep } from '../../async/loop.ts'

/** A node's limit is shared with its other clients and may end at any time, so our restraint wears off. */
const penaltyHalfLifeMs = 6000

/**
 * Keeps one protocol's requests to one node within its limits. They must never be tested: nwaku answers an
 * 11th concurrent request, or one too many, by stalling the whole connection.
 */
export class Pace {
  #active = 0
  #waiting: (() => void)[] = []
  #nextSlot = 0
  #slowed = { by: 0, at: 0 }
  readonly #limits: { concurrent: number; gapMs: number; burst: number }

  constructor(limits: { concurrent: number; gapMs: number; burst: number }) {
    this.#limits = limits
  }

  async run<T>(request: () => Promise<T>): Promise<T> {
    if (this.#active < this.#limits.concurrent) this.#active++
    else await new Promise<void>((resolve) => this.#waiting.push(resolve))
    try {
      const now = performance.now()
      const { gapMs, burst } = this.#limits
      const penalty = this.#penalty()
      const slot = Math.max(this.#nextSlot, penalty > 0 ? now : now - gapMs * (burst - 1))
      this.#nextSlot = slot + gapMs + penalty
      if (slot > now) await sleep(slot - now)
      return await request()
    } finally {
      const next = this.#waiting.shift()
      if (next) next()
      else this.#active--
    }
  }

  /** The node said that we ask too often. */
  slowDown(): void {
    this.#slowed = { by: Math.min(3000, Math.max(400, this.#penalty() * 2)), at: performance.now() }
  }

  #penalty(): number {
    const left = this.#slowed.by / 2 ** ((performance.now() - this.#slowed.at) / penaltyHalfLifeMs)
    return left < 20 ? 0 : left
  }
}
