import { jitter } from '../../async/loop.ts'
import type { NetworkClock } from '../clock.ts'
import { storeOverlapMs, type Envelope, type LightNode, type PeerStatus } from '../types.ts'
import type { Channel } from './channel.ts'
import { BrokenRead } from './history.ts'

/** Each read repeats the overlap, so without a rest a busy topic would be downloaded again for every message. */
const restPerEnvelopeMs = 20

export interface StoreReaderHost {
  clock: NetworkClock
  /** How long Store keeps a message, in milliseconds. */
  retention: number
  /** Store holds a fresh message, which Filter should push too. */
  expect(hash: string): void
}

/**
 * One channel as read from one Store node: how far the reading has come, and when it should go on. A read is `begin`,
 * then `take` for each page, then `succeed` or `fail`. Names that end in `At` are in `performance.now()` time.
 */
export class StoreReader {
  readonly channel: Channel<unknown>
  readonly address: string
  /** The network time up to which this visit has read the node. */
  readTo?: number
  /** Reads in a row that failed. */
  failures = 0
  /** When the last whole read began. */
  readAt = -Infinity
  /** Whether the last whole read ended before any node had confirmed the clock. */
  wasReadUnconfirmed = false
  /** When a read last brought a message newer than any before. */
  newsAt = -Infinity

  readonly #host: StoreReaderHost
  #isBusy = false
  #dueAt = 0
  /** When a message that was just sent or heard would like its stamp. It waits for the rest to end. */
  #wantedAt = Infinity
  #restEndsAt = 0
  /** The peer's epoch at the last read. Another epoch means that pushes may have been missed. */
  #epoch?: number
  /** The last read was whole and made by a confirmed clock, so whatever is newer should come by Filter. */
  #isCaughtUp = false
  /** Where a read that broke off goes on, and when it began. Without this a long history might never be read. */
  #resume?: { from: number; beganAt: number }
  /** What the read under way has brought. */
  #taken = { count: 0, newest: 0 }

  constructor(host: StoreReaderHost, channel: Channel<unknown>, address: string) {
    this.#host = host
    this.channel = channel
    this.address = address
  }

  /** The network time at which the next read starts. */
  get from(): number {
    const { progress, spec } = this.channel
    const knownTo = progress.marks[this.address] ?? (spec.readEarlier ? 0 : (spec.since ?? 0))
    return Math.max(1, knownTo - storeOverlapMs, this.#resume?.from ?? 0)
  }

  /** Whether it wants a read of its own now. */
  isDue(peer: PeerStatus): boolean {
    const dueAt = Math.min(this.#dueAt, Math.max(this.#wantedAt, this.#restEndsAt))
    return !this.#isBusy && (dueAt <= performance.now() || this.#epoch !== peer.epoch)
  }

  /** Whether it has no read of its own ahead, and leaves the watching to the sweep. */
  isQuiet(peer: PeerStatus): boolean {
    return !this.#isBusy && this.#dueAt === Infinity && this.#epoch === peer.epoch
  }

  /** Brings the next read forward. Only `withinMs` 0 cuts a rest short. */
  hurry(withinMs: number): void {
    if (withinMs === 0) this.#dueAt = 0
    else this.#wantedAt = Math.min(this.#wantedAt, performance.now() + withinMs)
  }

  begin(peer: PeerStatus): void {
    if (this.#epoch !== peer.epoch) this.#isCaughtUp = false
    this.#epoch = peer.epoch
    this.#isBusy = true
    this.#dueAt = Infinity
    this.#wantedAt = Infinity
    this.#taken = { count: 0, newest: 0 }
  }

  /** Hands the channel its own envelopes from a page, which may hold other topics too. */
  async take(page: Envelope[]): Promise<void> {
    const envelopes = page.filter(({ topic }) => topic === this.channel.spec.topic)
    for (const envelope of envelopes) {
      this.#taken.count++
      this.#taken.newest = Math.max(this.#taken.newest, envelope.timestamp)
      const shouldBePushed = this.#isCaughtUp && envelope.timestamp > this.readTo! + this.#host.clock.marginMs
      if (shouldBePushed && !this.channel.knows(envelope)) this.#host.expect(envelope.hash)
    }
    await this.channel.receive(envelopes, 'store', this.address)
  }

  /** After an absence, whether the node has lost the newest message that it once returned and should still have. */
  async findsWipe(node: LightNode): Promise<boolean> {
    const { progress, spec } = this.channel
    const stamp = progress.newest[this.address]
    if (this.#isCaughtUp || spec.since === undefined || !stamp) return false
    if (stamp < this.#host.clock.now() - this.#host.retention * 0.8) return false
    const page = await node.query(this.address, { topics: [spec.topic], from: stamp - 1, to: stamp, limit: 1 })
    return page.envelopes.length === 0
  }

  /** The node has given all that it held at `startedAt`. The next read is due after `pauseMs`, which may be never. */
  succeed(startedAt: number, pauseMs: number): void {
    const resumed = this.#resume
    this.#resume = undefined
    this.failures = 0
    this.readAt = resumed?.beganAt ?? startedAt
    this.#isCaughtUp = this.#host.clock.verified && !resumed
    this.wasReadUnconfirmed = !this.#host.clock.verified
    this.#advance()
    // A read that was resumed speaks only for the time at which it first began, so another follows at once.
    this.#end(resumed ? 0 : pauseMs)
  }

  fail(startedAt: number, error: unknown, longestPauseMs: number): void {
    if (error instanceof BrokenRead) {
      const { from, beganAt } = this.#resume ?? { from: 0, beganAt: startedAt }
      this.#resume = { from: Math.max(from, error.reached), beganAt }
    }
    this.#isCaughtUp = false
    this.failures++
    this.#end(Math.min(longestPauseMs, 500 * 2 ** this.failures))
  }

  #end(pauseMs: number): void {
    this.#isBusy = false
    this.#restEndsAt = performance.now() + this.#taken.count * restPerEnvelopeMs
    this.#dueAt = Math.min(this.#dueAt, performance.now() + jitter(pauseMs))
  }

  /** Records in the channel's progress how far the node has now been read. */
  #advance(): void {
    const { clock, retention } = this.#host
    const { progress, spec } = this.channel
    const byClock = Math.floor(clock.now() - clock.marginMs - (performance.now() - this.readAt))
    // A clock that no node has confirmed may run ahead, and would make an open poll look read to its end.
    const readTo = clock.verified ? byClock : Math.max(1, this.readTo ?? 0, Math.min(byClock, clock.atLeast))
    this.readTo = readTo

    const knownTo = Math.max(spec.since ?? Infinity, ...Object.values(progress.marks))
    if (knownTo < readTo - retention) progress.forgottenFrom ??= knownTo
    const { newest } = this.#taken
    if (newest > (progress.newest[this.address] ?? 0)) this.newsAt = performance.now()
    if (newest > 0) progress.newest[this.address] = newest
    const isFurther = readTo > (progress.marks[this.address] ?? spec.since ?? 0)
    if (clock.verified || isFurther) progress.marks[this.address] = readTo
  }
}
