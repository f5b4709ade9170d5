import type { Disk } from '../../storage/disk.ts'
import { inOneTab } from '../../storage/tab-lock.ts'
import { openTabChannel } from '../tabs/tab-channel.ts'
import type { NetworkClock } from '../clock.ts'
import { canPush, canStore, maxPayloadBytes, type LightNode, type PeerStatus, type PushResult } from '../types.ts'
import { inSendingOrder } from './sending-order.ts'
import { StoreConfirmations } from './store-confirmations.ts'
import { chunked } from '../../async/chunk.ts'
import { jitter, startLoop, type Loop } from '../../async/loop.ts'

/** `queued`: on disk. `sent`: a node accepted it. `stored`: a Store node returns it. `expired`: too late to send. */
export type Delivery = 'queued' | 'sent' | 'stored' | 'expired'

export interface OutboxMessage {
  /** Sending an id that is still on its way changes nothing. Sending one that has arrived sends it again. */
  id: string
  /** What the Network page calls it, such as "Ballot". It lies on disk unencrypted. */
  label: string
  topic: string
  payload: Uint8Array
  version?: number
  /** The message is worthless after this time. */
  notAfter?: number
}

export interface OutboxItem {
  id: string
  label: string
  topic: string
  state: Delivery
  created: number
  attempts: number
  /** Why the last attempt came to nothing. */
  problem?: string
}

interface Pending extends OutboxMessage, OutboxItem {
  /** The hashes of the latest envelopes, any of which Store may return. */
  hashes: string[]
  nextTry: number
  peer?: string
}

export interface OutboxHost {
  node(): LightNode | undefined
  peers(): PeerStatus[]
  serves(peer: PeerStatus, topic: string): boolean
  clock: NetworkClock
  disk: Disk
  /** A message is due, and no connected node can take it or confirm it. */
  needsNode(): void
  changed(items: OutboxItem[]): void
}

const pendingPrefix = 'outbox/'
const finishedPrefix = 'outbox-finished/'
const keepFinishedMs = 7 * 86_400_000
/** Store is asked about this many of the messages that are due, and those that it lacks are sent. */
const messagesPerTurn = 36
/** More would wait so long for a node's pace that their timestamps and the choice of node would be stale. */
const pushesAtOnce = 12
/** How long a node that let a message down is passed over. Longer would halve the pace at which a backlog drains. */
const avoidPeerMs = 5000
const longestPauseMs = 12_000

export function isPending({ state }: OutboxItem): boolean {
  return state === 'queued' || state === 'sent'
}

function explainRefusal(refusal: string, verdict: PushResult['verdict']): string {
  if (verdict === 'shard-key') return 'The node wants the members’ key, which is entered on the Network page.'
  if (verdict === 'rln') return 'The node wants an RLN proof, which a browser cannot make.'
  return `The node did not take it: ${refusal}`
}

function summary({ id, label, topic, state, created, attempts, problem }: OutboxItem): OutboxItem {
  return { id, label, topic, state, created, attempts, problem }
}

/** Sends until a Store node returns the message. A node's "accepted" proves nothing, and nor does its refusal. */
export class Outbox {
  readonly items = new Map<string, OutboxItem>()
  readonly loaded: Promise<void>
  readonly #host: OutboxHost
  readonly #tabs?: BroadcastChannel
  readonly #loop: Loop
  readonly #confirmations = new StoreConfirmations()
  /** When each node last let a message down, so that the next goes to another. */
  readonly #letDown = new Map<string, number>()
  /** The ids that were pushed, until Store has answered about them after their wait. */
  readonly #unasked = new Set<string>()
  #turn = Math.floor(Math.random() * 60)
  #retryNow = false
  #isStopped = false
  #clockCheckAt = 0

  constructor(host: OutboxHost) {
    this.#host = host
    const name = `${host.disk.name}/outbox`
    this.#tabs = openTabChannel<OutboxItem[]>(name, (items) => this.#show(items))
    this.loaded = this.#load()
    this.#loop = startLoop(() => this.loaded.then(() => inOneTab(name, () => this.#flush())))
  }

  /** Resolves once the message is on disk. */
  async send(message: OutboxMessage): Promise<void> {
    if (message.payload.length > maxPayloadBytes) {
      throw new RangeError(`The message has ${message.payload.length} bytes, and Waku carries ${maxPayloadBytes}.`)
    }
    await this.loaded
    if (await this.#host.disk.get(pendingPrefix + message.id)) return
    const created = this.#host.clock.now()
    await this.#save({ ...message, state: 'queued', created, attempts: 0, hashes: [], nextTry: 0 })
    this.#loop.soon()
  }

  /** Tries everything now, without waiting out the back-off. */
  retry(): void {
    this.#retryNow = true
    this.#loop.soon()
  }

  stop(): void {
    this.#isStopped = true
    this.#loop.stop()
    this.#tabs?.close()
  }

  async #load(): Promise<void> {
    const { disk, clock } = this.#host
    const finished = await disk.list<OutboxItem>(finishedPrefix)
    const old = finished.filter(([, item]) => item.created < clock.now() - keepFinishedMs)
    await disk.remove(old.map(([key]) => key))
    this.#show([...finished, ...(await disk.list<Pending>(pendingPrefix))].map(([, item]) => summary(item)))
  }

  async #flush(): Promise<number> {
    const { clock, disk } = this.#host
    const node = this.#host.node()
    const pending = (await disk.list<Pending>(pendingPrefix)).map(([, item]) => ({ ...item }))
    if (pending.length === 0 || !node) return 3000
    await clock.settled()
    const retryNow = this.#retryNow
    this.#retryNow = false

    const dueAt = (item: Pending): number => {
      const time = item.nextTry || item.created - clock.offset
      // A wait longer than any back-off means that the device's clock was set back.
      return time > Date.now() + 2 * longestPauseMs ? 0 : time
    }
    const ordered = inSendingOrder(pending, dueAt)
    const hasWaited = (item: Pending): boolean =>
      item.nextTry === 0 || dueAt(item) <= Date.now() || (retryNow && item.state === 'queued')
    const isInTime = (item: Pending): boolean => clock.now() <= (item.notAfter ?? Infinity)
    const line = ordered.filter((item) => hasWaited(item) && isInTime(item))
    // Asking about all of a backlog would take longer than the turn. But what was just pushed cannot wait until it
    // comes to the front again: the nodes may have forgotten it by then.
    const farBack = new Set(line.slice(messagesPerTurn).filter(({ id }) => !this.#unasked.has(id)))
    const near = ordered.filter((item) => !farBack.has(item))
    const { stored, answered } = await this.#confirmations.lookUp(
      node,
      this.#host.peers().filter(canStore),
      near.flatMap((item) => item.hashes),
    )
    if (answered) for (const { id } of line) this.#unasked.delete(id)
    const due: Pending[] = []
    let isClockInDoubt = false
    for (const item of near) {
      if (item.hashes.some((hash) => stored.has(hash))) await this.#finish(item, 'stored')
      else if (!hasWaited(item)) continue
      else if (isInTime(item)) due.push(item)
      else if (!clock.verified) isClockInDoubt = true
      else if (answered || item.attempts === 0) await this.#finish(item, 'expired')
    }

    const peers = this.#host.peers().filter(canPush)
    if (peers.length === 0 || !this.#host.peers().some(canStore)) this.#host.needsNode()
    if (peers.length === 0) return 1000
    const turn = due.slice(0, messagesPerTurn)
    // A wrong clock makes a message look too late, or gets it accepted and never stored.
    const isUnstored = turn.some((item) => item.state === 'sent' && item.attempts === 2)
    if ((isUnstored || isClockInDoubt) && performance.now() >= this.#clockCheckAt) {
      this.#clockCheckAt = performance.now() + longestPauseMs
      await clock.check(node, this.#host.peers(), { thorough: true })
    }
    for (const items of chunked(turn, pushesAtOnce)) {
      const left = this.#host.peers().filter(canPush)
      if (left.length === 0 || this.#isStopped) break
      await Promise.all(items.map((item) => this.#push(node, left, item)))
    }
    return line.length + due.length > 0 ? 50 : 500
  }

  async #push(node: LightNode, peers: PeerStatus[], item: Pending): Promise<void> {
    if (item.peer) this.#letDown.set(item.peer, performance.now())
    const onShard = peers.filter((peer) => this.#host.serves(peer, item.topic))
    const others = onShard.filter(({ address }) => address !== item.peer)
    const sound = others.filter(
      ({ address }) => performance.now() - (this.#letDown.get(address) ?? -Infinity) > avoidPeerMs,
    )
    const choice = [sound, others, onShard, peers].find((group) => group.length > 0)!
    const { address } = choice[this.#turn++ % choice.length]!
    const { topic, payload, version } = item
    const { hash, refusal, verdict } = await node.push(address, {
      topic,
      payload,
      version,
      timestamp: this.#host.clock.now(),
    })
    this.#unasked.add(item.id)
    const unstored = item.state === 'sent' ? 'The nodes accept it, but none has stored it.' : undefined
    await this.#save({
      ...item,
      state: refusal ? item.state : 'sent',
      problem: refusal ? explainRefusal(refusal, verdict) : unstored,
      attempts: item.attempts + 1,
      hashes: [...item.hashes.slice(-3), hash],
      peer: address,
      nextTry: Date.now() + jitter(Math.min(longestPauseMs, 2000 * 1.6 ** item.attempts)),
    })
  }

  async #finish(item: Pending, state: Delivery): Promise<void> {
    this.#unasked.delete(item.id)
    const finished = summary({ ...item, state, problem: undefined })
    await this.#host.disk.put(finishedPrefix + item.id, finished)
    await this.#host.disk.remove([pendingPrefix + item.id])
    this.#tell(finished)
  }

  async #save(item: Pending): Promise<void> {
    await this.#host.disk.put(pendingPrefix + item.id, item)
    this.#tell(summary(item))
  }

  #tell(item: OutboxItem): void {
    this.#show([item])
    try {
      this.#tabs?.postMessage([item])
    } catch {
      // The outbox was stopped while this item was under way. It is on disk.
    }
  }

  #show(items: OutboxItem[]): void {
    for (const item of items) this.items.set(item.id, item)
    this.#host.changed(items)
  }
}
