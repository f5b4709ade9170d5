import { sleep } from '../timing.ts'

/**
 * Keeps one protocol's requests to one node within its limits. They must never be tested: nwaku answers an
 * 11th concurrent request, or one too many, by stalling the whole connection.
 */
export class Pace {
  #active = 0
  #waiting: (() => void)[] = []
  #nextSlot = 0
  #penalty = 0
  readonly #limits: { concurrent: number; gap: number; burst: number }

  constructor(limits: { concurrent: number; gap: number; burst: number }) {
    this.#limits = limits
  }

  async run<T>(request: () => Promise<T>): Promise<T> {
    if (this.#active < this.#limits.concurrent) this.#active++
    else await new Promise<void>((resolve) => this.#waiting.push(resolve))
    try {
      const now = performance.now()
      const { gap, burst } = this.#limits
      const slot = Math.max(this.#nextSlot, this.#penalty > 0 ? now : now - gap * (burst - 1))
      this.#nextSlot = slot + gap + this.#penalty
      if (slot > now) await sleep(slot - now)
      const result = await request()
      this.#penalty = this.#penalty < 10 ? 0 : this.#penalty * 0.97
      return result
    } finally {
      const next = this.#waiting.shift()
      if (next) next()
      else this.#active--
    }
  }

  /** The node said that we ask too often. */
  slowDown(): void {
    this.#penalty = Math.min(3000, Math.max(250, this.#penalty * 2))
  }
}
