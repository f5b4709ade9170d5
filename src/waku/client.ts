import type { Disk } from '../storage/disk.ts'
import { Channel, type ChannelSpec } from './channel/channel.ts'
import { NetworkClock } from './clock.ts'
import { FilterMonitor } from './channel/filter-monitor.ts'
import { OldestStored } from './channel/oldest-stored.ts'
import { canPush, canStore, type Envelope, type LightNode, type Network, type PeerStatus } from './types.ts'
import type { StartLightNode } from './types.ts'
import { Outbox } from './outbox/outbox.ts'
import { serves, shardOf } from './shards.ts'
import { StoreSync } from './channel/store-sync.ts'
import { sleep, startLoop, type Loop } from '../async/loop.ts'

export interface ClientOptions {
  appName: string
  network: Network
  /** The members' secret key, as 64 hex digits, on a network whose shards are protected. */
  shardKey?: string
  disk: Disk
  startNode: StartLightNode
  /** Peers, the clock, the outbox or the state of delivery changed. */
  changed?(): void
}

type AnyChannel = Channel<unknown>

/** A clock that has been corrected is checked again this often, and one that cannot be confirmed at least this often. */
const clockRecheckMs = 300_000
/** How often something that the user waits for may cut short the wait for a crowded node. */
const urgentDialIntervalMs = 3000

/** Everything that a feature needs from Waku: channels to read, an outbox to send, and the network's time. */
export class WakuClient {
  readonly options: ClientOptions
  readonly clock: NetworkClock
  readonly outbox: Outbox
  /** Absent until the light node has started. */
  node?: LightNode
  peers: PeerStatus[] = []
  startFailed = false

  readonly #sync: StoreSync
  readonly #delivery = new FilterMonitor()
  readonly #oldest = new OldestStored()
  #pushesArrived = false
  #stopped = false
  readonly #watch: Loop
  readonly #channels = new Map<string, Set<AnyChannel>>()
  #pushed: Envelope[] = []
  #subscribing?: Promise<void>
  #lastClockCheck = -Infinity
  /** Checks in a row that told nothing. */
  #clockChecks = 0
  #lastUrgentDial = -Infinity

  constructor(options: ClientOptions) {
    this.options = options
    this.clock = new NetworkClock({
      network: () => options.network,
      hasShardKey: () => options.shardKey !== undefined,
      probeTopic: () => this.probeTopic(),
    })
    const host = { node: () => this.node, peers: () => this.peers, serves: this.serves.bind(this), clock: this.clock }
    this.#sync = new StoreSync({
      ...host,
      retention: this.retention,
      shardOf: (topic) => shardOf(options.network, topic),
      expect: (hash) => this.#delivery.expect(hash),
      pushesArrive: () => this.pushesArrive,
    })
    this.outbox = new Outbox({
      ...host,
      disk: options.disk,
      needsNode: () => this.#dialCrowded(),
      changed: (items) => {
        for (const { topic } of items.filter(({ state }) => state === 'stored')) {
          this.#clockChecks = 0
          for (const channel of this.#channels.get(topic) ?? []) this.#sync.hurry(300, channel)
        }
        options.changed?.()
      },
    })
    this.#watch = startLoop(() => this.#maintain())
  }

  /** How long Store keeps a message, in milliseconds. */
  get retention(): number {
    return this.options.network.retentionSeconds * 1000
  }

  /** False while live messages are failing to arrive, and come from Store instead. */
  get pushesArrive(): boolean {
    return this.#delivery.missedAt === undefined && this.peers.some((peer) => peer.listening)
  }

  /** Whether a node is on the topic's shard. */
  serves(peer: PeerStatus, topic: string): boolean {
    return serves(this.options.network, peer, topic)
  }

  /** Replaces the chosen nodes. */
  async setPeers(peers: string[]): Promise<void> {
    this.options.network = { ...this.options.network, peers }
    await this.node?.setPeers(peers)
  }

  /** Sets or forgets the members' key, and tries again whatever is waiting. */
  async setShardKey(key: string | undefined): Promise<void> {
    this.options.shardKey = key
    await this.node?.setShardKey(key)
    this.#recheckClock()
    this.outbox.retry()
    this.options.changed?.()
  }

  /**
   * The stamp of the oldest message on a topic that any Store has, or had up to `maxAgeMs` ago. It is Infinity when
   * they have none, and absent when no Store answers.
   */
  async oldestStored(topic: string, maxAgeMs: number): Promise<number | undefined> {
    const when = { now: this.clock.now(), maxAgeMs }
    const stores = this.peers.filter((peer) => canStore(peer) && this.serves(peer, topic))
    const answers = await Promise.allSettled(
      stores.map(({ address }) => this.#oldest.on(this.node!, address, topic, when)),
    )
    const stamps = answers.filter((answer) => answer.status === 'fulfilled').map(({ value }) => value)
    return stamps.length > 0 ? Math.min(...stamps) : undefined
  }

  /** A fresh topic on the shard that polls use. */
  probeTopic(): string {
    return `/${this.options.appName}/waku-polling/probe-${Math.random().toString(36).slice(2)}/proto`
  }

  /** Loads what is saved, subscribes, reads the history, and keeps it whole until `close`. */
  open<T>(spec: ChannelSpec<T>, { background = false } = {}): Channel<T> {
    const channel = new Channel(spec, this.options.disk)
    channel.background = background
    const sharing = this.#channels.get(spec.topic) ?? new Set()
    this.#channels.set(spec.topic, sharing.add(channel as AnyChannel))
    // Subscribing first leaves no gap. If it is slow, the overlap of the next read covers for it.
    void Promise.all([channel.loaded, Promise.race([this.subscribe(), sleep(1000)])]).then(() => {
      if (!sharing.has(channel as AnyChannel)) return
      this.#sync.add(channel as AnyChannel)
      if (this.peers.length > 0) this.#sync.peersChanged()
    })
    return channel
  }

  close<T>(channel: Channel<T>): void {
    const sharing = this.#channels.get(channel.spec.topic)
    sharing?.delete(channel as AnyChannel)
    if (sharing?.size === 0) this.#channels.delete(channel.spec.topic)
    this.#sync.remove(channel as AnyChannel)
    void channel.saveProgress()
    void this.subscribe()
  }

  /** Compares a channel with Store now. */
  refresh<T>(channel: Channel<T>): void {
    this.#sync.hurry(0, channel as AnyChannel)
    this.#dialCrowded()
  }

  /** Call when the tab wakes or the device comes online. */
  wake(): void {
    void this.node?.check()
    this.#sync.hurry(0)
    this.outbox.retry()
    this.#watch.soon()
  }

  async stop(): Promise<void> {
    this.#stopped = true
    for (const part of [this.#watch, this.#sync, this.outbox]) part.stop()
    await Promise.all(
      [...this.#channels.values()].flatMap((sharing) => [...sharing].map((channel) => channel.saveProgress())),
    )
    await this.node?.stop()
  }

  async #maintain(): Promise<number> {
    if (!this.node) {
      try {
        const events = { peers: this.#notePeers.bind(this), message: this.#hear.bind(this) }
        this.node = await this.options.startNode(this.options.network, events)
        // Both may have happened while the node was starting.
        await (this.#stopped ? this.node.stop() : this.node.setPeers(this.options.network.peers))
        if (this.options.shardKey && !this.#stopped) await this.node.setShardKey(this.options.shardKey)
        void this.subscribe()
      } catch (error) {
        console.error(error)
      }
      this.startFailed = !this.node
      this.options.changed?.()
      return this.node ? 0 : 5000
    }
    if (this.clock.jumped()) {
      this.#recheckClock()
      this.wake()
    }
    this.#checkClock()
    if (this.#delivery.review()) void this.node.check(undefined, true)
    if (this.#pushesArrived !== this.pushesArrive) this.options.changed?.()
    this.#pushesArrived = this.pushesArrive
    return 1000
  }

  #dialCrowded(): void {
    if (performance.now() - this.#lastUrgentDial < urgentDialIntervalMs) return
    for (const { address } of this.peers.filter(({ problem }) => problem === 'crowded')) {
      this.#lastUrgentDial = performance.now()
      void this.node?.check(address)
    }
  }

  #recheckClock(): void {
    this.#lastClockCheck = -Infinity
    this.#clockChecks = 0
    this.#checkClock()
  }

  #checkClock(): void {
    const { verified, offset } = this.clock
    if (!this.node || !this.peers.some(canStore) || (verified && offset === 0)) return
    const pauseMs = verified ? clockRecheckMs : Math.min(clockRecheckMs, 1000 * 1.6 ** this.#clockChecks)
    if (performance.now() - this.#lastClockCheck < pauseMs) return
    this.#lastClockCheck = performance.now()
    void this.clock.check(this.node, this.peers).then(() => {
      // What was read by an unconfirmed clock does not yet count as read to the end.
      if (this.clock.verified && !verified) this.#sync.confirmReads()
      this.#clockChecks = this.clock.verified ? 0 : this.#clockChecks + 1
      this.options.changed?.()
    })
  }

  #notePeers(peers: PeerStatus[]): void {
    const before = this.peers
    const summary = (list: PeerStatus[]): string => list.map((peer) => [peer.address, peer.state, peer.epoch]).join()
    const gained = (can: (peer: PeerStatus) => boolean): boolean => peers.filter(can).length > before.filter(can).length
    this.peers = peers
    if (gained(canStore) || gained(canPush)) {
      // A second opinion, if the first node gave none or said that the device is wrong.
      this.#recheckClock()
      this.outbox.retry()
    }
    if (summary(peers) !== summary(before)) this.#sync.peersChanged()
    this.options.changed?.()
  }

  /** Resolves when the connected nodes know the open channels. Channels that open together share one request. */
  subscribe(): Promise<void> {
    return (this.#subscribing ??= sleep(0).then(() => {
      this.#subscribing = undefined
      return this.node?.setTopics([...this.#channels.keys()].reverse())
    }))
  }

  #hear(envelope: Envelope): void {
    this.#delivery.hear(envelope.hash)
    if (this.#pushed.push(envelope) > 1) return
    setTimeout(() => {
      const byTopic = Map.groupBy(this.#pushed.splice(0), ({ topic }) => topic)
      for (const [topic, envelopes] of byTopic) {
        for (const channel of this.#channels.get(topic) ?? []) {
          // What fails here is read from Store.
          channel.receive(envelopes, 'filter').catch(() => {})
          if (!channel.background) this.#sync.hurry(2000, channel)
        }
      }
    })
  }
}
