import { chunked } from '../../async/chunk.ts'
import { startLoop, type Loop } from '../../async/loop.ts'
import { canStore, type Envelope, type LightNode, type PeerStatus } from '../types.ts'
import type { Channel } from './channel.ts'
import { judgeCompleteness, neededStores } from './completeness.ts'
import { readHistory } from './history.ts'
import { SharedDownload } from './shared-download.ts'
import { StoreReader, type StoreReaderHost } from './store-reader.ts'

/** With more topics than this, nwaku answers the first page and fails the second. */
const topicsPerRead = 10
const backgroundReadsPerPeer = 2
/** A channel that a page shows is read this often, until nothing has happened on it for `activeForMs`. */
const activeIntervalMs = 6000
const activeForMs = 45_000
/** Sweeps are this far apart for each query that they take, up to a limit. */
const sweepIntervalMs = 25_000
const longestSweepIntervalMs = 60_000

export interface StoreSyncHost extends StoreReaderHost {
  node(): LightNode | undefined
  peers(): PeerStatus[]
  serves(peer: PeerStatus, topic: string): boolean
  shardOf(topic: string): number
  /** Whether Filter is delivering, as far as is known. */
  pushesArrive(): boolean
}

type AnyChannel = Channel<unknown>

/** What is kept about an open channel. Both maps are by the node's address. */
interface ChannelState {
  readers: Map<string, StoreReader>
  /** For each node that no longer has what it gave us, how far it had been read. It may have lost what came after. */
  wipes: Map<string, number>
  download: SharedDownload
  /** When it was opened or last hurried, in `performance.now()` time. */
  activeAt: number
}

/** What is kept about a Store node. */
interface NodeState {
  backgroundReads: number
  sweepAt: number
  sweepIntervalMs: number
}

/**
 * Compares every channel with every Store node, since a lost subscription gives no sign. Filter makes messages quick,
 * and this makes them certain. A channel has reads of its own at the start, after an outage and while it is active.
 * All the quiet ones share a sweep: one query for whatever is recent on any topic.
 */
export class StoreSync {
  readonly #host: StoreSyncHost
  readonly #channels = new Map<AnyChannel, ChannelState>()
  readonly #nodes = new Map<string, NodeState>()
  readonly #loop: Loop

  constructor(host: StoreSyncHost) {
    this.#host = host
    this.#loop = startLoop(async () => {
      const node = host.node()
      if (node) for (const peer of host.peers().filter(canStore)) this.#startReads(node, peer)
      return 500
    })
  }

  add(channel: AnyChannel): void {
    this.#channels.set(channel, {
      readers: new Map(),
      wipes: new Map(),
      download: new SharedDownload(),
      activeAt: performance.now(),
    })
    this.#loop.soon()
  }

  remove(channel: AnyChannel): void {
    this.#channels.delete(channel)
  }

  /** Brings the next comparison forward, for one channel or for all. */
  hurry(withinMs: number, channel?: AnyChannel): void {
    for (const state of channel ? [this.#channels.get(channel)] : this.#channels.values()) {
      if (!state) continue
      state.activeAt = performance.now()
      for (const reader of state.readers.values()) reader.hurry(withinMs)
    }
    this.#loop.soon(withinMs)
  }

  /** The clock has been confirmed, so whatever was read without it is read again. */
  confirmReads(): void {
    for (const { readers } of this.#channels.values()) {
      for (const reader of readers.values()) if (reader.wasReadUnconfirmed) reader.hurry(0)
    }
    this.#loop.soon()
  }

  peersChanged(): void {
    for (const channel of this.#channels.keys()) this.#report(channel)
    this.#loop.soon()
  }

  stop(): void {
    this.#loop.stop()
    this.#channels.clear()
  }

  #startReads(node: LightNode, peer: PeerStatus): void {
    const state = this.#nodeState(peer)
    const served = [...this.#channels.keys()].filter(({ spec }) => this.#host.serves(peer, spec.topic))
    const readers = served.map((channel) => this.#reader(channel, peer))
    const due = readers.filter((reader) => reader.isDue(peer))

    // A channel that a page shows is read alone, so that a flood on another topic cannot hold it up.
    for (const reader of due) if (!reader.channel.background) void this.#read(node, peer, [reader])

    const batches = this.#batches(due.filter(({ channel }) => channel.background))
    for (const batch of batches.slice(0, backgroundReadsPerPeer - state.backgroundReads)) {
      state.backgroundReads++
      void this.#read(node, peer, batch).finally(() => {
        state.backgroundReads--
        this.#loop.soon()
      })
    }

    const quiet = readers.filter((reader) => reader.isQuiet(peer))
    if (quiet.length > 0 && performance.now() >= state.sweepAt) void this.#sweep(node, peer, quiet)
  }

  /** One query covers one shard. Readers that start at about the same time go together. */
  #batches(readers: StoreReader[]): StoreReader[][] {
    readers.sort((a, b) => a.from - b.from)
    const byShard = Map.groupBy(readers, ({ channel }) => this.#host.shardOf(channel.spec.topic))
    return [...byShard.values()].flatMap((onShard) => chunked(onShard, topicsPerRead))
  }

  /** Reads from one node all that these readers lack, page by page. */
  #read(node: LightNode, peer: PeerStatus, readers: StoreReader[]): Promise<void> {
    const topics = [...new Set(readers.map(({ channel }) => channel.spec.topic))]
    const firstFrom = readers.length === 1 ? readers[0]!.channel.spec.readFirstFrom : undefined
    const range = { topics, from: earliestStart(readers), now: this.#host.clock.now(), firstFrom }
    // Batches differ from node to node, so only a channel that is read alone shares its download with other nodes.
    const alone = readers.length === 1 ? this.#channels.get(readers[0]!.channel) : undefined
    const download = alone?.download ?? new SharedDownload()
    return this.#attempt(peer, readers, performance.now(), async () => {
      await download.read(
        (query) => node.query(peer.address, query),
        (ask) => readHistory(ask, range, (page) => this.#deliver(readers, page)),
      )
      for (const reader of readers) if (await reader.findsWipe(node)) this.#noteWipe(reader)
    })
  }

  /** Brings quiet readers up to date from the answer that all tabs share. Those that it misses read for themselves. */
  async #sweep(node: LightNode, peer: PeerStatus, readers: StoreReader[]): Promise<void> {
    const state = this.#nodeState(peer)
    const askedAt = performance.now()
    state.sweepAt = Infinity
    const maxAgeMs = 0.9 * state.sweepIntervalMs
    const recent = await node.recent(peer.address, earliestStart(readers), maxAgeMs).catch(() => undefined)
    const startedAt = askedAt - (recent?.ageMs ?? 0)
    state.sweepIntervalMs = this.#sweepInterval(recent?.queries ?? 1)
    state.sweepAt = startedAt + state.sweepIntervalMs

    const covered = new Set(recent?.topics)
    for (const reader of readers) {
      if (!reader.isQuiet(peer) || reader.isDue(peer) || reader.readAt >= startedAt) continue
      if (!recent || !covered.has(reader.channel.spec.topic)) reader.hurry(0)
      else void this.#attempt(peer, [reader], startedAt, () => reader.take(recent.envelopes))
    }
  }

  /** Runs a read, which must reject unless it was whole, and tells the readers and their channels how it ended. */
  async #attempt(
    peer: PeerStatus,
    readers: StoreReader[],
    startedAt: number,
    read: () => Promise<void>,
  ): Promise<void> {
    for (const reader of readers) reader.begin(peer)
    try {
      await read()
      await this.#host.clock.settled()
      for (const reader of readers) reader.succeed(startedAt, this.#pauseAfterRead(reader))
    } catch (error) {
      for (const reader of readers) {
        const longestPauseMs = reader.channel.background ? sweepIntervalMs : activeIntervalMs
        reader.fail(startedAt, error, this.#withinRetention(longestPauseMs))
      }
    }
    for (const { channel, failures } of readers) {
      this.#report(channel)
      if (failures === 0 && channel.history.state !== 'reading') this.#saveSoon(channel)
    }
  }

  async #deliver(readers: StoreReader[], page: Envelope[]): Promise<void> {
    for (const reader of readers) await reader.take(page)
    if (!readers.some(({ channel }) => this.#channels.has(channel))) throw new Error('The channel is closed.')
  }

  /** Infinity leaves the channel to the sweep. */
  #pauseAfterRead({ channel, newsAt }: StoreReader): number {
    const activeAt = Math.max(newsAt, this.#channels.get(channel)?.activeAt ?? -Infinity)
    const isActive = performance.now() - activeAt < activeForMs || !this.#host.pushesArrive()
    return isActive && !channel.background ? this.#withinRetention(activeIntervalMs) : Infinity
  }

  #sweepInterval(queries: number): number {
    return this.#withinRetention(Math.min(longestSweepIntervalMs, sweepIntervalMs * Math.max(1, queries)))
  }

  /** A message must be read well before Store forgets it. */
  #withinRetention(intervalMs: number): number {
    return Math.min(intervalMs, this.#host.retention / 4)
  }

  /** A moment later, so that the page shows a long history before it spends time on saving it. */
  #saveSoon(channel: AnyChannel): void {
    setTimeout(() => {
      if (this.#channels.has(channel)) void channel.saveProgress()
    }, 500)
  }

  /** When every needed node has been wiped, what came after our last reading of them may be gone. */
  #noteWipe({ channel, address }: StoreReader): void {
    const wipes = this.#channels.get(channel)?.wipes
    const readTo = channel.progress.marks[address]
    if (!wipes || readTo === undefined) return
    if (!wipes.has(address)) wipes.set(address, readTo)
    const times = this.#needed(channel).map((peer) => wipes.get(peer.address))
    if (times.length > 0 && times.every((time) => time !== undefined)) {
      channel.progress.forgottenFrom ??= Math.max(...times)
    }
  }

  #report(channel: AnyChannel): void {
    const needed = this.#needed(channel).map((peer) => {
      const { readTo, failures } = this.#reader(channel, peer)
      return { peer, readTo, failures }
    })
    const isStillConnecting = this.#host.peers().some(({ state }) => state === 'connecting')
    const { state, readTo } = judgeCompleteness(needed, isStillConnecting)
    const { progress } = channel
    progress.completeTo = Math.max(progress.completeTo, readTo)
    channel.report({ state, completeTo: progress.completeTo, forgottenFrom: progress.forgottenFrom })
  }

  #needed({ spec }: AnyChannel): PeerStatus[] {
    return neededStores(this.#host.peers().filter((peer) => this.#host.serves(peer, spec.topic)))
  }

  #reader(channel: AnyChannel, { address }: PeerStatus): StoreReader {
    const readers = this.#channels.get(channel)?.readers
    const reader = readers?.get(address) ?? new StoreReader(this.#host, channel, address)
    readers?.set(address, reader)
    return reader
  }

  #nodeState({ address }: PeerStatus): NodeState {
    let state = this.#nodes.get(address)
    if (!state) {
      const intervalMs = this.#sweepInterval(1)
      state = { backgroundReads: 0, sweepAt: performance.now() + intervalMs, sweepIntervalMs: intervalMs }
      this.#nodes.set(address, state)
    }
    return state
  }
}

function earliestStart(readers: StoreReader[]): number {
  return Math.min(...readers.map(({ from }) => from))
}
