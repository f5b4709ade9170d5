import { chunked } from '../../async/chunk.ts'
import type { Recent } from '../types.ts'
import type { Peer } from './peer.ts'
import { query, type Route } from './wire.ts'

/** nwaku holds a query to 10 topics only from its second page on, and these queries never ask for a second page. */
const topicsPerQuery = 100
/** The query reaches this much further back than was asked, so that it also serves a tab whose timers ran late. */
const extraReachMs = 60_000

/** An answer, with when it was asked for. */
class Cached<T> {
  readonly answer: Promise<T>
  readonly #peer: Peer
  readonly #epoch: number
  readonly #askedAt = { monotonic: performance.now(), wall: Date.now() }
  #failed = false

  constructor(peer: Peer, answer: Promise<T>) {
    this.answer = answer
    this.#peer = peer
    this.#epoch = peer.status.epoch
    answer.catch(() => (this.#failed = true))
  }

  /** One clock stands still while the device sleeps and the other can be set back, so the greater age counts. */
  get ageMs(): number {
    return Math.max(performance.now() - this.#askedAt.monotonic, Date.now() - this.#askedAt.wall)
  }

  isFresh(maxAgeMs: number): boolean {
    return !this.#failed && this.#epoch === this.#peer.status.epoch && this.ageMs <= maxAgeMs
  }
}

/** The routine questions to one Store. Every channel of every tab has them, so one answer serves all for a while. */
export class SharedQueries {
  readonly #peer: Peer
  readonly #route: Route
  readonly #topics: () => string[]
  #recent?: { from: number; cached: Cached<Omit<Recent, 'ageMs'>> }
  #oldest?: Cached<number>

  constructor(peer: Peer, route: Route, topics: () => string[]) {
    this.#peer = peer
    this.#route = route
    this.#topics = topics
  }

  async recent(from: number, maxAgeMs: number): Promise<Recent> {
    if (!this.#recent?.cached.isFresh(maxAgeMs) || this.#recent.from > from) {
      const reach = Math.max(1, from - extraReachMs)
      this.#recent = { from: reach, cached: new Cached(this.#peer, this.#askRecent(reach)) }
    }
    const { ageMs, answer } = this.#recent.cached
    return { ...(await answer), ageMs }
  }

  oldest(maxAgeMs: number): Promise<number> {
    if (!this.#oldest?.isFresh(maxAgeMs)) {
      const page = query(this.#peer, this.#route, { limit: 1 })
      const stamp = page.then(({ envelopes }) => envelopes[0]?.timestamp ?? Infinity)
      this.#oldest = new Cached(this.#peer, stamp)
    }
    return this.#oldest.answer
  }

  async #askRecent(from: number): Promise<Omit<Recent, 'ageMs'>> {
    const byShard = [...Map.groupBy(this.#topics(), this.#route).values()]
    const groups = byShard.flatMap((topics) => chunked(topics, topicsPerQuery))
    const recent: Omit<Recent, 'ageMs'> = { topics: [], envelopes: [], queries: groups.length }
    for (const topics of groups) {
      const { envelopes, cursor } = await query(this.#peer, this.#route, { topics, from, limit: 100 })
      if (cursor) continue
      recent.topics.push(...topics)
      recent.envelopes.push(...envelopes)
    }
    return recent
  }
}
