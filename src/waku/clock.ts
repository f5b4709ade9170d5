import { ClockProbe, type ClockReading } from './clock-probe.ts'
import { canPush, canStore, publicClusterId, storeToleranceMs } from './types.ts'
import type { LightNode, Network, PeerStatus } from './types.ts'

export interface ClockHost {
  network(): Network
  hasShardKey(): boolean
  probeTopic(): string
}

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
  /** How far `now` may be ahead of the nodes. It is above 0 where they refuse to stamp a message themselves. */
  marginMs = 0
  /** The network's time is at least this, going by the stamps that Store has taken. */
  atLeast = 0
  /** The device's drift when a node last confirmed the time. */
  #confirmedAt = NaN
  #checking?: Promise<void>
  #drift = drift()
  /** Set once a node has refused a probe that had no stamp. */
  #needsStamps = false
  readonly #host: ClockHost

  constructor(host: ClockHost) {
    this.#host = host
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

  /**
   * `thorough` is for when the user is waiting. It does not go by other people's stamps, which may be 20 s off, and
   * probes even a node that has refused.
   */
  check(node: LightNode, peers: PeerStatus[], { thorough = false } = {}): Promise<void> {
    return (this.#checking ??= this.#measure(node, peers, thorough).finally(() => (this.#checking = undefined)))
  }

  async #measure(node: LightNode, peers: PeerStatus[], thorough: boolean): Promise<void> {
    const before = drift()
    const readings: ClockReading[] = []
    const agreed = Promise.withResolvers<void>()
    const all = peers.filter(canStore).map(async (store) => {
      const reading = await this.#ask(node, store, peers, thorough).catch(() => undefined)
      // The date may be set back again before the other nodes have answered.
      if (!reading || Math.abs(drift() - before) >= slackMs) return
      if (Math.abs(reading.offset) < slackMs) reading.offset = 0
      readings.push(reading)
      if (reading.offset === 0) agreed.resolve()
    })
    await Promise.race([Promise.all(all), agreed.promise])
    // The node that is closest to the device wins, so that one node alone cannot move the clock.
    const [closest] = readings.sort((a, b) => Math.abs(a.offset) - Math.abs(b.offset))
    if (!closest || Math.abs(drift() - before) >= slackMs) return
    this.offset = closest.offset
    this.marginMs = closest.marginMs
    this.#confirmedAt = before
  }

  async #ask(
    node: LightNode,
    store: PeerStatus,
    peers: PeerStatus[],
    thorough: boolean,
  ): Promise<ClockReading | undefined> {
    // On a busy network the newest message tells the time, and nothing needs to be published.
    const [newest] = (await node.query(store.address, { limit: 1, backward: true })).envelopes
    const newestOffset = newest && newest.timestamp - Date.now()
    if (newest) this.atLeast = Math.max(this.atLeast, newest.timestamp - storeToleranceMs)
    if (!thorough && Math.abs(newestOffset ?? Infinity) < slackMs) return { offset: 0, marginMs: 0 }

    const pushers = peers.filter((peer) => this.#mayProbeThrough(peer, thorough))
    const pusher = pushers.includes(store) ? store : pushers[Math.floor(Math.random() * pushers.length)]
    if (!pusher) return undefined
    const probe = new ClockProbe(node, { pusher: pusher.address, store: store.address, topic: this.#host.probeTopic() })
    const isProtected = this.#host.hasShardKey()
    // With RLN, a probe that has no stamp uses up a proof from the quota of all the node's clients, and is refused.
    if (!this.#needsStamps && !isProtected && this.#host.network().clusterId !== publicClusterId) {
      const reading = await probe.withoutStamp()
      if (reading !== 'refused') return reading
      this.#needsStamps = true
    }
    for (const guess of newestOffset === undefined ? [0] : [0, newestOffset]) {
      const reading = await probe.withStamp(guess, isProtected)
      if (reading) return reading
    }
    // A node that accepts stamps which its Store drops is not checking them any more.
    if (pusher.publishing === 'accepted') this.#needsStamps = false
    return undefined
  }

  /** A node that has refused us is not probed again until it has accepted a message, or there is a key to try. */
  #mayProbeThrough(peer: PeerStatus, thorough: boolean): boolean {
    if (!canPush(peer) || (peer.publishing === 'rln' && !thorough)) return false
    const needsKey = peer.publishing === 'shard-key' || this.#host.network().shardPublicKey !== undefined
    return !needsKey || this.#host.hasShardKey()
  }
}
