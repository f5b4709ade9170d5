import { proto_filter_v2, type WakuMessage } from '@waku/proto'
import { FaultHits, type WakuFaults } from '../faults.ts'
import { createRateLimit, type Clock } from '../rate-limit.ts'
import type { Archive } from './archive.ts'
import { filterOverloaded, Subscriptions } from './filter.ts'
import { answerPushV2, answerPushV3, pushV2Overloaded, pushV3Overloaded, type Outcome } from './light-push.ts'
import { encodedSize, nanoseconds, shardTopic, toEnvelope, tryDecode, type Envelope } from './message.ts'
import { isSignedByMember } from './protection.ts'
import { answerStore, storeOverloaded } from './store.ts'

export const protocols = {
  pushV3: '/vac/waku/lightpush/3.0.0',
  pushV2: '/vac/waku/lightpush/2.0.0-beta1',
  filter: '/vac/waku/filter-subscribe/2.0.0-beta1',
  store: '/vac/waku/store-query/3.0.0',
} as const
export type Protocol = (typeof protocols)[keyof typeof protocols]

const largestMessage = 153_600
/** Gossipsub's frame counts against the same limit, so the largest messages are accepted and never relayed. */
const largestRelayed = largestMessage - shardTopic.length - 10
const clockTolerance = nanoseconds(20_000)
/** How long gossipsub remembers a message. */
const seenMs = 120_000

const noPeers: Outcome = { statusCode: 505, statusDesc: 'No peers for topic, skipping publish' }
const published: Outcome = { statusCode: 200, relayPeerCount: 1 }

export interface Surroundings {
  archive: Archive
  retentionSeconds: number
  now: Clock
  hasRelayPeer(): boolean
  /** Both carry an encoded `MessagePush`. */
  relay(frame: Uint8Array): void
  push(peer: string, frame: Uint8Array): void
}

/** The rules of a service node: bytes in, bytes out, and no network. */
export class ServiceNode {
  faults: WakuFaults = {}
  readonly hits = new FaultHits<keyof WakuFaults>()
  readonly subscriptions: Subscriptions
  readonly #around: Surroundings
  readonly #seen = new Map<string, number>()
  readonly #pushLimit: ReturnType<typeof createRateLimit>
  readonly #storeLimit: ReturnType<typeof createRateLimit>

  constructor(around: Surroundings) {
    this.#around = around
    this.subscriptions = new Subscriptions(around.now)
    this.#pushLimit = createRateLimit(1000, around.now)
    this.#storeLimit = createRateLimit(1000, around.now)
  }

  /** Large fleets give a node one role: pushing or storing. */
  offers(protocol: Protocol): boolean {
    return protocol === protocols.store ? !this.faults['push-only'] : !this.faults['store-only']
  }

  /** Whether a fault is on. If it is, the caller must let it act, and it counts as a hit. */
  suffers(kind: keyof WakuFaults): boolean {
    if (this.faults[kind] === undefined) return false
    this.hits.add(kind)
    return true
  }

  /** After an `overloaded` answer the connection must stall. */
  answer(protocol: Protocol, peer: string, request: Uint8Array): { response: Uint8Array; overloaded?: true } {
    const rate = this.faults['rate-limit']
    if (protocol === protocols.filter) {
      if (!this.subscriptions.allows(peer)) return { response: filterOverloaded, overloaded: true }
      return { response: this.subscriptions.answer(peer, request) }
    }
    if (protocol === protocols.store) {
      if (!this.#storeLimit(rate) && this.suffers('rate-limit')) return { response: storeOverloaded, overloaded: true }
      this.applyRetention()
      return { response: answerStore(request, this.#around.archive, () => this.suffers('fail-pages')) }
    }
    const v3 = protocol === protocols.pushV3
    if (!this.#pushLimit(rate) && this.suffers('rate-limit')) {
      return { response: v3 ? pushV3Overloaded : pushV2Overloaded, overloaded: true }
    }
    return { response: (v3 ? answerPushV3 : answerPushV2)(request, (topic, message) => this.#publish(topic, message)) }
  }

  receiveRelayed(frame: Uint8Array): void {
    const message = tryDecode(proto_filter_v2.MessagePush, frame)?.wakuMessage
    if (message) this.#deliver(toEnvelope(shardTopic, message, this.#around.now()))
  }

  applyRetention(): void {
    const { archive, now, retentionSeconds } = this.#around
    const keepOnly = (seconds: number): boolean =>
      archive.deleteBefore(nanoseconds(Math.max(0, now() - seconds * 1000)))
    const seconds = this.faults.retention ?? retentionSeconds
    keepOnly(Math.max(seconds, retentionSeconds))
    if (keepOnly(seconds)) this.hits.add('retention')
  }

  forgetSeen(): void {
    this.#seen.clear()
  }

  #publish(pubsubTopic: string, message: WakuMessage): Outcome {
    const envelope = toEnvelope(pubsubTopic, message, this.#around.now())
    const size = encodedSize(envelope)
    if (size > largestMessage) {
      return { statusCode: 420, statusDesc: `Message size exceeded maximum of ${largestMessage} bytes` }
    }
    if (this.suffers('refuse')) {
      return { statusCode: 504, statusDesc: 'RLN proof is missing and none could be generated' }
    }
    if (this.faults.rln && !this.#isTimely(message.timestamp ?? 0n)) {
      return { statusCode: 420, statusDesc: 'RLN validation failed' }
    }
    if (this.faults.protected && !isSignedByMember(pubsubTopic, message, this.#around.now())) {
      return { statusCode: 420, statusDesc: 'signed shard validation failed' }
    }
    if (this.suffers('discard')) return published
    if (pubsubTopic !== shardTopic) return noPeers
    const frame = this.#deliver(envelope)
    if (!frame || this.suffers('partition') || !this.#around.hasRelayPeer()) return noPeers
    if (size <= largestRelayed) this.#around.relay(frame)
    return published
  }

  #isTimely(timestamp: bigint): boolean {
    const offset = timestamp - nanoseconds(this.#around.now())
    return offset >= -clockTolerance && offset <= clockTolerance
  }

  /** Stores and pushes a new message, and returns its frame. Returns nothing for a duplicate. */
  #deliver(envelope: Envelope): Uint8Array | undefined {
    const { message, pubsubTopic, hash } = envelope
    const now = this.#around.now()
    for (const [old, at] of this.#seen) {
      if (now - at < seenMs) break
      this.#seen.delete(old)
    }
    const id = hash.toString('hex')
    if (this.#seen.has(id)) return undefined
    this.#seen.set(id, now)

    if (this.#isTimely(message.timestamp) && !message.ephemeral) this.#around.archive.add([envelope])

    const frame = proto_filter_v2.MessagePush.encode({ wakuMessage: message, pubsubTopic })
    for (const peer of this.subscriptions.subscribers(pubsubTopic, message.contentTopic)) {
      if (!this.suffers('mute')) this.#around.push(peer, frame)
    }
    return frame
  }
}
