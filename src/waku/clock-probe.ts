import { sleep } from '../async/loop.ts'
import { storeToleranceMs, type LightNode, type Outgoing, type PushResult } from './types.ts'

/** Network time less device time, and how far ahead of the truth that may be. */
export interface ClockReading {
  offset: number
  marginMs: number
}

/** A protected shard takes stamps within five minutes, and Store within 20 s, so one of these steps must be stored. */
const searchStepsMs = Array.from({ length: 21 }, (_, index) => (index - 10) * 30_000)

/** Learns the nodes' time by publishing through one node and reading from a Store, which may be the same node. */
export class ClockProbe {
  readonly #node: LightNode
  readonly #route: { pusher: string; store: string; topic: string }

  constructor(node: LightNode, route: { pusher: string; store: string; topic: string }) {
    this.#node = node
    this.#route = route
  }

  /** A node stamps a message that has no time with its own clock. Nodes with RLN or protected shards refuse one. */
  async withoutStamp(): Promise<ClockReading | 'refused' | undefined> {
    const before = Date.now()
    const { verdict } = await this.#push({})
    const after = Date.now()
    if (verdict === 'rln' || verdict === 'shard-key') return 'refused'
    const [stamp] = await this.#storedStamps()
    if (stamp === undefined) return undefined
    return { offset: stamp - Math.min(Math.max(stamp, before), after), marginMs: 0 }
  }

  /**
   * Store keeps a message only if its stamp is nearly right, which confirms a guess at the offset. With `search`,
   * a guess that the node accepts and Store drops is followed by others around it.
   */
  async withStamp(guess: number, search: boolean): Promise<ClockReading | undefined> {
    const { verdict } = await this.#push({ timestamp: Date.now() + guess, isTimeGuessed: guess !== 0 })
    if (verdict !== 'accepted') return undefined
    if ((await this.#storedStamps()).length > 0) return { offset: guess, marginMs: storeToleranceMs }
    if (!search) return undefined

    const offsetByStamp = new Map<number, number>()
    for (const step of searchStepsMs) {
      const timestamp = Math.floor(Date.now() + guess + step)
      offsetByStamp.set(timestamp, guess + step)
      await this.#push({ timestamp, isTimeGuessed: true })
    }
    const stored = (await this.#storedStamps()).flatMap((stamp) => offsetByStamp.get(stamp) ?? [])
    if (stored.length === 0) return undefined
    return { offset: (Math.min(...stored) + Math.max(...stored)) / 2, marginMs: storeToleranceMs }
  }

  #push(stamp: Pick<Outgoing, 'timestamp' | 'isTimeGuessed'>): Promise<PushResult> {
    return this.#node.push(this.#route.pusher, { topic: this.#route.topic, payload: Uint8Array.of(1), ...stamp })
  }

  async #storedStamps(): Promise<number[]> {
    for (const pauseMs of [0, 200, 600]) {
      await sleep(pauseMs)
      const { envelopes } = await this.#node.query(this.#route.store, { topics: [this.#route.topic], limit: 5 })
      if (envelopes.length > 0) return envelopes.map(({ timestamp }) => timestamp)
    }
    return []
  }
}
