import { canPush, canStore, storeToleranceMs, type LightNode, type PeerStatus } from './types.ts'
import { sleep } from '../async/loop.ts'

/** Smaller differences are latency, not a wrong clock. */
const slackMs = 5000

/** Constant, until the device sleeps or its clock is set. */
function drift(): number {
  return Date.now() - performance.now()
}

/**
 * The time as the Store nodes have it. Deadlines are theirs, and they silently drop an envelope that is stamped
 * more than 20 s off, so nothing here trusts the device's clock.
 */
export class NetworkClock {
  /** Network time less device time. */
  offset = 0
  /** The network's time is at least this, going by the stamps that Store has taken. */
  atLeast = 0
  /** The device's drift when a node last confirmed the time. */
  #confirmedAt = NaN
  #checking?: Promise<void>
  #drift = drift()
  readonly #probeTopic: () => string

  constructor(probeTopic: () => string) {
    this.#probeTopic = probeTopic
  }

  /** Whether a node has confirmed the time since the device's clock last jumped. */
  get verified(): boolean {
    return Math.abs(drift() - this.#confirmedAt) < slackMs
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
    if (Math.abs(drift() - this.#drift) < slackMs) return false
    this.#drift = drift()
    return true
  }

  /** `thorough` asks the nodes themselves, and does not go by other people's stamps, which may be 20 s off. */
  check(node: LightNode, peers: PeerStatus[], { thorough = false } = {}): Promise<void> {
    return (this.#checking ??= this.#measure(node, peers, thorough).finally(() => (this.#checking = undefined)))
  }

  async #measure(node: LightNode, peers: PeerStatus[], thorough: boolean): Promise<void> {
    const before = drift()
    const offsets: number[] = []
    const agreed = Promise.withResolvers<void>()
    const all = peers.filter(canStore).map(async (peer) => {
      const offset = await this.#ask(node, peer, thorough).catch(() => undefined)
      if (offset !== undefined) offsets.push(Math.abs(offset) < slackMs ? 0 : offset)
      if (offsets.includes(0)) agreed.resolve()
    })
    await Promise.race([Promise.all(all), agreed.promise])
    // The node that is closest to the device wins, so that one node alone cannot move the clock.
    const [closest] = offsets.sort((a, b) => Math.abs(a) - Math.abs(b))
    if (closest === undefined || Math.abs(drift() - before) >= slackMs) return
    this.offset = closest
    this.#confirmedAt = before
  }

  async #ask(node: LightNode, peer: PeerStatus, thorough: boolean): Promise<number | undefined> {
    // On a busy network the newest message tells the time, and nothing needs to be published.
    const [newest] = (await node.query(peer.address, { limit: 1, backward: true })).envelopes
    if (newest) this.atLeast = Math.max(this.atLeast, newest.timestamp - storeToleranceMs)
    if (!thorough && newest && Math.abs(newest.timestamp - Date.now()) < slackMs) return 0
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
