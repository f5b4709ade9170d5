import type { Channel } from '../../waku/channel/channel.ts'
import type { Envelope } from '../../waku/types.ts'

const capacity = 200
const pauseMs = 10_000

/**
 * Envelopes that cannot be judged yet, such as a contract wallet's while its chain does not answer. Failing the
 * whole read instead would let one of them hold up everything else in a topic.
 */
export class RetryQueue {
  #envelopes: Envelope[] = []
  #lastTry = 0

  add(envelope: Envelope): void {
    if (this.#envelopes.length < capacity) this.#envelopes.push({ ...envelope, payload: envelope.payload.slice() })
  }

  retry<T>(channel: Channel<T>): void {
    if (this.#envelopes.length === 0 || performance.now() - this.#lastTry < pauseMs) return
    this.#lastTry = performance.now()
    // A channel opens each hash only once.
    const again = this.#envelopes.splice(0).map((envelope) => ({ ...envelope, hash: crypto.randomUUID() }))
    channel.receive(again, 'filter').catch(console.error)
  }
}
