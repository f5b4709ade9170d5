import type { Channel } from './channel.ts'
import type { NetworkClock } from '../clock.ts'
import { BrokenRead, readHistory } from './history.ts'
import { canStore, protocols, shardPrefix, storeToleranceMs } from '../types.ts'
import type { Envelope, LightNode, PeerStatus } from '../types.ts'
import { chunked } from '../../async/chunk.ts'
import { jitter, startLoop, type Loop } from '../../async/loop.ts'

/** A message that arrives now may be stamped 20 s ago, and our idea of the node's clock may be as far off. */
const overlap = 2 * storeToleranceMs + 5000
/** With more topics than this, nwaku answers the first page and fails the second. */
const topicsPerQuery = 10
const backgroundReadsPerPeer = 2
/** Each read repeats the overlap, so a busy topic would be downloaded again for every message. */
const restPerEnvelope = 20

export interface StoreSyncHost {
  node(): LightNode | undefined
  peers(): PeerStatus[]
  serves(peer: PeerStatus, topic: string): boolean
  clock: NetworkClock
  retention: number
  /** Store holds a fresh message, which Filter should push too. */
  expect(hash: string): void
}

/** One channel as read from one node. Times are `performance.now()`, except `readTo`. */
interface Reader {
  due: number
  /** When a message that was just sent or heard would like its stamp, and the end of the rest that comes first. */
  wanted?: number
  restUntil?: number
  busy: boolean
  failures: number
  epoch?: number
  readTo?: number
  /** The last read was whole and made by a confirmed clock, so whatever is newer should come by Filter. */
  caughtUp?: boolean
  /** Where a read that broke off goes on, and when it began. Without this a long history might never be read. */
  resume?: { from: number; began: number }
  /** The node no longer has what it gave us, so it may have lost what came after, too. */
  wipedAt?: number
}

type AnyChannel = Channel<unknown>

/**
 * Compares every channel with every Store node: at the start, after each outage, and every few seconds, since a
 * lost subscription gives no sign. Filter makes messages quick; this makes them certain.
 */
export class StoreSync {
  readonly #host: StoreSyncHost
  readonly #readers = new Map<AnyChannel, Map<string, Reader>>()
  readonly #backgroundReads = new Map<string, number>()
  readonly #loop: Loop

  constructor(host: StoreSyncHost) {
    this.#host = host
    this.#loop = startLoop(async () => (this.#startReads(), 500))
  }

  add(channel: AnyChannel): void {
    this.#readers.set(channel, new Map())
    this.#loop.soon()
  }

  remove(channel: AnyChannel): void {
    this.#readers.delete(channel)
  }

  /** Brings the next comparison forward, for one channel or for all. Only `within` 0 cuts a rest short. */
  hurry(within: number, channel?: AnyChannel): void {
    const due = performance.now() + within
    for (const readers of channel ? [this.#readers.get(channel)] : this.#readers.values()) {
      for (const reader of readers?.values() ?? []) {
        if (within === 0) reader.due = 0
        else reader.wanted = Math.min(reader.wanted ?? Infinity, due)
      }
    }
    this.#loop.soon(within)
  }

  peersChanged(): void {
    for (const channel of this.#readers.keys()) this.#report(channel)
    this.#loop.soon()
  }

  stop(): void {
    this.#loop.stop()
    this.#readers.clear()
  }

  #reader(channel: AnyChannel, { address }: PeerStatus): Reader {
    const readers = this.#readers.get(channel)
    const reader = readers?.get(address) ?? { due: 0, busy: false, failures: 0 }
    readers?.set(address, reader)
    return reader
  }

  #from(channel: AnyChannel, peer: PeerStatus): number {
    const known = channel.progress.marks[peer.address] ?? (channel.spec.readEarlier ? 0 : (channel.spec.since ?? 0))
    return Math.max(1, known - overlap, this.#reader(channel, peer).resume?.from ?? 0)
  }

  #startReads(): void {
    const node = this.#host.node()
    if (!node) return
    for (const peer of this.#host.peers().filter(canStore)) {
      const due = [...this.#readers.keys()].filter((channel) => {
        const reader = this.#reader(channel, peer)
        if (reader.busy || !this.#host.serves(peer, channel.spec.topic)) return false
        const wanted = Math.max(reader.wanted ?? Infinity, reader.restUntil ?? 0)
        return Math.min(reader.due, wanted) <= performance.now() || reader.epoch !== peer.epoch
      })
      // Alone, so that a flood on one topic cannot hold up the page that shows another.
      for (const channel of due) if (!channel.background) void this.#read(node, peer, [channel])

      const waiting = due.filter((channel) => channel.background)
      waiting.sort((a, b) => this.#from(a, peer) - this.#from(b, peer))
      const shards = Map.groupBy(waiting, (channel) => shardPrefix(channel.spec.topic))
      const count = (change: number): number => {
        const reads = (this.#backgroundReads.get(peer.address) ?? 0) + change
        this.#backgroundReads.set(peer.address, reads)
        return reads
      }
      for (const group of [...shards.values()].flatMap((channels) => chunked(channels, topicsPerQuery))) {
        if (count(0) >= backgroundReadsPerPeer) break
        count(1)
        void this.#read(node, peer, group).finally(() => (count(-1), this.#loop.soon()))
      }
    }
  }

  async #read(node: LightNode, peer: PeerStatus, channels: AnyChannel[]): Promise<void> {
    const { clock, retention } = this.#host
    const readers = channels.map((channel) => this.#reader(channel, peer))
    const routine = readers.every((reader) => reader.caughtUp && reader.epoch === peer.epoch)
    const lastRead = Math.max(...readers.map((reader) => reader.readTo ?? Infinity))
    readers.forEach((reader) =>
      Object.assign(reader, { busy: true, due: Infinity, wanted: undefined, epoch: peer.epoch }),
    )
    const started = performance.now()
    const newest = new Map<string, number>()
    let taken = 0

    const take = async (envelopes: Envelope[]): Promise<void> => {
      taken += envelopes.length
      for (const { topic, timestamp } of envelopes) newest.set(topic, Math.max(newest.get(topic) ?? 0, timestamp))
      const byTopic = Map.groupBy(envelopes, ({ topic }) => topic)
      for (const channel of channels) {
        const own = byTopic.get(channel.spec.topic) ?? []
        for (const envelope of routine ? own : []) {
          if (envelope.timestamp > lastRead && !channel.knows(envelope)) this.#host.expect(envelope.hash)
        }
        await channel.receive(own, 'store')
      }
      if (!channels.some((channel) => this.#readers.has(channel))) throw new Error('The channel is closed.')
    }

    let whole = true
    try {
      const topics = [...new Set(channels.map((channel) => channel.spec.topic))]
      const from = Math.min(...channels.map((channel) => this.#from(channel, peer)))
      await readHistory((query) => node.query(peer.address, query), { topics, from, now: clock.now() }, take)
      await clock.settled()
      if (!routine) for (const channel of channels) await this.#checkWipe(node, peer, channel)
    } catch (error) {
      whole = false
      for (const reader of error instanceof BrokenRead ? readers : []) {
        const { from, began } = reader.resume ?? { from: 0, began: started }
        reader.resume = { from: Math.max(from, (error as BrokenRead).reached), began }
      }
    }

    channels.forEach((channel, index) => {
      const reader = readers[index]!
      const interval = Math.min(channel.background ? 30_000 : 6000, retention / 4)
      reader.busy = false
      reader.restUntil = performance.now() + taken * restPerEnvelope
      reader.caughtUp = whole && clock.verified && !reader.resume
      reader.failures = whole ? 0 : reader.failures + 1
      const pause = !whole ? Math.min(interval, 500 * 2 ** reader.failures) : reader.resume ? 0 : interval
      reader.due = Math.min(reader.due, performance.now() + jitter(pause))
      if (whole) {
        const readTo = Math.floor(clock.now() - (performance.now() - (reader.resume?.began ?? started)))
        // A clock that no node has confirmed may run ahead, and would make an open poll look read to its end.
        reader.readTo = clock.verified ? readTo : Math.max(1, reader.readTo ?? 0, Math.min(readTo, clock.atLeast))
        reader.resume = undefined
        this.#advance(channel, peer, reader.readTo, newest.get(channel.spec.topic) ?? 0)
      }
      this.#report(channel)
      // A moment later, so that the page shows a long history before it spends time on saving it.
      const save = (): unknown => this.#readers.has(channel) && channel.saveProgress()
      if (whole && channel.history.state !== 'reading') setTimeout(save, 500)
    })
  }

  /** After an absence, asks for the newest message that this node once returned and should still have. */
  async #checkWipe(node: LightNode, peer: PeerStatus, channel: AnyChannel): Promise<void> {
    const { progress, spec } = channel
    const stamp = progress.newest[peer.address]
    if (spec.since === undefined || !stamp || stamp < this.#host.clock.now() - this.#host.retention * 0.8) return
    const page = await node.query(peer.address, { topics: [spec.topic], from: stamp - 1, to: stamp, limit: 1 })
    if (page.envelopes.length > 0) return
    this.#reader(channel, peer).wipedAt ??= progress.marks[peer.address]
    const wipes = this.#needed(channel).map((other) => this.#reader(channel, other).wipedAt)
    if (wipes.every((time) => time !== undefined)) progress.forgottenFrom ??= Math.max(...wipes)
  }

  #advance({ progress, spec }: AnyChannel, { address }: PeerStatus, readTo: number, newest: number): void {
    const knownTo = Math.max(spec.since ?? Infinity, ...Object.values(progress.marks))
    if (knownTo < readTo - this.#host.retention) progress.forgottenFrom ??= knownTo
    if (newest > 0) progress.newest[address] = newest
    if (this.#host.clock.verified || readTo > (progress.marks[address] ?? spec.since ?? 0))
      progress.marks[address] = readTo
  }

  /** Each node has its own history, so a chosen node that is down may hold what the others lack. */
  #needed({ spec }: AnyChannel): PeerStatus[] {
    const mayStore = (peer: PeerStatus): boolean =>
      peer.protocols.length === 0 || peer.protocols.includes(protocols.store)
    return this.#host
      .peers()
      .filter((peer) => (peer.chosen ? mayStore(peer) : canStore(peer)) && this.#host.serves(peer, spec.topic))
  }

  #report(channel: AnyChannel): void {
    const needed = this.#needed(channel)
    const readers = needed.map((peer) => this.#reader(channel, peer))
    const readTo = readers.length === 0 ? 0 : Math.min(...readers.map((reader) => reader.readTo ?? 0))
    channel.progress.completeTo = Math.max(channel.progress.completeTo, readTo)
    const failing = needed.some((peer, index) => peer.state === 'down' || readers[index]!.failures > 0)
    const lacking = needed.length === 0 && this.#host.peers().every((peer) => peer.state !== 'connecting')
    channel.report({
      state: failing || lacking ? 'partial' : readTo > 0 ? 'current' : 'reading',
      completeTo: channel.progress.completeTo,
      forgottenFrom: channel.progress.forgottenFrom,
    })
  }
}
