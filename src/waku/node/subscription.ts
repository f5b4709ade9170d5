import { proto_filter_v2 as filter } from '@waku/proto'
import { protocols } from '../types.ts'
import { chunked } from '../../async/chunk.ts'
import { startLoop, type Loop } from '../../async/loop.ts'
import type { Peer } from './peer.ts'
import { requestId, type Route } from './wire.ts'

const { FilterSubscribeType: Kind } = filter.FilterSubscribeRequest
const topicsPerRequest = 100
/** Topics past the node's limit get no pushes, and are still read from Store. */
const topicsPerPeer = 1000
/** A node forgets a subscription 300 s after its last ping. */
const pingIntervalMs = 30_000

/** Keeps one node's Filter subscriptions equal to the wanted topics, one request at a time. */
export class Subscription {
  readonly #peer: Peer
  readonly #route: Route
  readonly #wanted: () => string[]
  readonly #loop: Loop
  #held = new Set<string>()
  #waiting: (() => void)[] = []
  #lastPing = 0

  constructor(peer: Peer, route: Route, wanted: () => string[]) {
    this.#peer = peer
    this.#route = route
    this.#wanted = wanted
    this.#loop = startLoop(() => this.#maintain())
  }

  /** Resolves after the next attempt, whatever came of it. `renew` assumes that the node holds nothing. */
  update(renew = false): Promise<void> {
    if (renew) this.#held = new Set()
    this.#loop.soon()
    return new Promise((resolve) => this.#waiting.push(resolve))
  }

  stop(): void {
    this.#loop.stop()
    this.#waiting.forEach((resolve) => resolve())
  }

  async #maintain(): Promise<number> {
    const waiting = this.#waiting.splice(0)
    try {
      if (!this.#peer.connected || !this.#peer.status.protocols.includes(protocols.subscribe)) return pingIntervalMs
      await this.#reconcile()
      if (!this.#peer.status.listening) this.#peer.update({ listening: true })
      return pingIntervalMs
    } catch {
      this.#peer.update({ listening: false })
      return 3000
    } finally {
      waiting.forEach((resolve) => resolve())
    }
  }

  async #reconcile(): Promise<void> {
    const wanted = new Set(this.#wanted().slice(0, topicsPerPeer))
    const pingDue = performance.now() - this.#lastPing >= pingIntervalMs - 100
    let lost = false
    if (pingDue && this.#held.size > 0) {
      lost = (await this.#ask(Kind.SUBSCRIBER_PING)) !== 200
      if (lost) this.#held = new Set()
    }
    if (pingDue) this.#lastPing = performance.now()

    const held = this.#held
    const missing = [...wanted].filter((topic) => !held.has(topic))
    // Leaving is never urgent, so it waits for the ping and spares the request budget.
    if (pingDue || held.size + missing.length > topicsPerPeer) {
      for (const batch of this.#batches([...held].filter((topic) => !wanted.has(topic)))) {
        await this.#ask(Kind.UNSUBSCRIBE, batch)
        batch.forEach((topic) => held.delete(topic))
      }
    }
    for (const batch of this.#batches(missing)) {
      const status = await this.#ask(Kind.SUBSCRIBE, batch)
      if (status !== 200) {
        // The node may still hold topics from before the renewal, which count against our limit.
        if (status === 503) await this.#ask(Kind.UNSUBSCRIBE_ALL).then(() => held.clear())
        throw new Error(`The node refused a subscription with status ${status}.`)
      }
      batch.forEach((topic) => held.add(topic))
    }
    if (lost) this.#peer.update({ epoch: this.#peer.status.epoch + 1 })
  }

  #batches(topics: string[]): string[][] {
    return [...Map.groupBy(topics, this.#route).values()].flatMap((group) => chunked(group, topicsPerRequest))
  }

  async #ask(kind: filter.FilterSubscribeRequest.FilterSubscribeType, topics: string[] = []): Promise<number> {
    const request = (): Uint8Array =>
      filter.FilterSubscribeRequest.encode({
        requestId: requestId(),
        filterSubscribeType: kind,
        pubsubTopic: topics[0] && this.#route(topics[0]),
        contentTopics: topics,
      })
    return (await this.#peer.request('subscribe', request, filter.FilterSubscribeResponse.decode)).statusCode
  }
}
