import { proto_filter_v2 } from '@waku/proto'
import { createRateLimit, type Clock } from '../rate-limit.ts'
import { tryDecode } from './message.ts'

const { FilterSubscribeRequest, FilterSubscribeResponse } = proto_filter_v2

const topicsPerRequest = 100
const topicsPerPeer = 1000
const lifetimeMs = 300_000
const requestsPerMinute = 30

type Status = [code: number, description: string]
const ok: Status = [200, 'OK']
const notFound: Status = [404, 'NOT_FOUND: peer has no subscriptions']

export const filterOverloaded = FilterSubscribeResponse.encode({
  requestId: 'N/A',
  statusCode: 429,
  statusDesc: 'filter request rejected due rate limit exceeded',
})

const criterion = (pubsubTopic: string, contentTopic: string): string => JSON.stringify([pubsubTopic, contentTopic])

/** Who wants which topics. A subscription belongs to a peer id, and outlives its connection. */
export class Subscriptions {
  readonly #now: Clock
  readonly #peers = new Map<string, { criteria: Set<string>; renewed: number }>()
  readonly #limits = new Map<string, { spend: (limit: number) => boolean; used: number }>()

  constructor(now: Clock) {
    this.#now = now
  }

  /** Spends one of the peer's requests for this minute. */
  allows(peer: string): boolean {
    const spend = this.#limits.get(peer)?.spend ?? createRateLimit(60_000, this.#now)
    this.#limits.set(peer, { spend, used: this.#now() })
    return spend(requestsPerMinute)
  }

  answer(peer: string, bytes: Uint8Array): Uint8Array {
    this.#expire()
    const request = tryDecode(FilterSubscribeRequest, bytes)
    const [statusCode, statusDesc] = request ? this.#apply(peer, request) : [400, 'BAD_REQUEST: decoding rpc failed']
    return FilterSubscribeResponse.encode({ requestId: request?.requestId ?? 'N/A', statusCode, statusDesc })
  }

  subscribers(pubsubTopic: string, contentTopic: string): string[] {
    this.#expire()
    const wanted = criterion(pubsubTopic, contentTopic)
    return [...this.#peers].filter(([, { criteria }]) => criteria.has(wanted)).map(([peer]) => peer)
  }

  clear(): void {
    this.#peers.clear()
  }

  #apply(peer: string, request: proto_filter_v2.FilterSubscribeRequest): Status {
    const { pubsubTopic, contentTopics } = request
    const type: string = request.filterSubscribeType
    const held = this.#peers.get(peer)
    if (type === 'UNSUBSCRIBE_ALL') return this.#peers.delete(peer) ? ok : notFound
    if (type === 'SUBSCRIBER_PING') {
      if (held) held.renewed = this.#now()
      return held ? ok : notFound
    }
    if (type !== 'SUBSCRIBE' && type !== 'UNSUBSCRIBE') return [400, 'BAD_REQUEST: unknown request type']
    if (pubsubTopic === undefined || contentTopics.length === 0) {
      return [400, 'BAD_REQUEST: pubsubTopic and contentTopics must be specified']
    }
    if (contentTopics.length > topicsPerRequest) {
      return [400, `BAD_REQUEST: exceeds maximum content topics: ${topicsPerRequest}`]
    }
    const named = new Set(contentTopics.map((topic) => criterion(pubsubTopic, topic)))

    if (type === 'SUBSCRIBE') {
      const before = held?.criteria ?? []
      if ((held?.criteria.size ?? 0) + named.size > topicsPerPeer) {
        return [503, 'SERVICE_UNAVAILABLE: peer has reached maximum number of filter criteria']
      }
      this.#peers.set(peer, { criteria: new Set([...before, ...named]), renewed: this.#now() })
      return ok
    }

    if (!held) return notFound
    // nwaku looks the topics up among all peers' subscriptions, not only this peer's.
    const known = [...this.#peers.values()].some(({ criteria }) => [...named].some((one) => criteria.has(one)))
    for (const one of named) held.criteria.delete(one)
    if (held.criteria.size === 0) this.#peers.delete(peer)
    return known ? ok : notFound
  }

  #expire(): void {
    const oldest = this.#now() - lifetimeMs
    for (const [peer, { renewed }] of this.#peers) if (renewed < oldest) this.#peers.delete(peer)
    for (const [peer, { used }] of this.#limits) if (used < oldest) this.#limits.delete(peer)
  }
}
