import { canPush, canStore, type LightNode, type PeerStatus } from './network.ts'
import { sleep } from './timing.ts'

/** Smaller differences are latency, not a wrong clock. */
const slack = 5000

/**
 * The time as the Store nodes have it. Deadlines are theirs, and they silently drop an envelope that is stamped
 * more than 20 s off, so nothing here trusts the device's clock.
 */
export class NetworkClock {
  /** Network time less device time. */
  offset = 0
  /** Whether a node has confirmed the time since the device's clock last jumped. */
  verified = false
  #checking?: Promise<void>
  #drift = Date.now() - performance.now()
  readonly #probeTopic: () => string

  constructor(probeTopic: () => string) {
    this.#probeTopic = probeTopic
  }

  now(): number {
    return Date.now() + this.offset
  }

  /** Resolves when no check is under way. */
  async settled(): Promise<void> {
    await this.#checking
  }

  /** True once after the device slept or its clock was set. */
  jumped(): boolean {
    const drift = Date.now() - performance.now()
    if (Math.abs(drift - this.#drift) < slack) return false
    this.#drift = drift
    this.verified = false
    return true
  }

  check(node: LightNode, peers: PeerStatus[]): Promise<void> {
    return (this.#checking ??= this.#measure(node, peers).finally(() => (this.#checking = undefined)))
  }

  async #measure(node: LightNode, peers: PeerStatus[]): Promise<void> {
    const offsets: number[] = []
    const agreed = Promise.withResolvers<void>()
    const all = peers.filter(canStore).map(async (peer) => {
      const offset = await this.#ask(node, peer).catch(() => undefined)
      if (offset !== undefined) offsets.push(Math.abs(offset) < slack ? 0 : offset)
      if (offsets.includes(0)) agreed.resolve()
    })
    await Promise.race([Promise.all(all), agreed.promise])
    // The node that is closest to the device wins, so that one node alone cannot move the clock.
    const [closest] = offsets.sort((a, b) => Math.abs(a) - Math.abs(b))
    if (closest === undefined) return
    this.offset = closest
    this.verified = true
  }

  async #ask(node: LightNode, peer: PeerStatus): Promise<number | undefined> {
    // On a busy network the newest message tells the time, and nothing needs to be published.
    const [newest] = (await node.query(peer.address, { limit: 1, backward: true })).envelopes
    if (newest && Math.abs(newest.timestamp - Date.now()) < slack) return 0
    if (!canPush(peer)) return undefined

    // A node stamps a message that has no time with its own clock.
    const topic = this.#probeTopic()
    const before = Date.now()
    await node.push(peer.address, { topic, payload: new Uint8Array([1]) })
    const after = Date.now()
    for (const pause of [0, 200, 600]) {
      await sleep(pause)
      const [probe] = (await node.query(peer.address, { topics: [topic], limit: 1 })).envelopes
      if (probe) return probe.timestamp - Math.min(Math.max(probe.timestamp, before), after)
    }
    return undefined
  }
}
