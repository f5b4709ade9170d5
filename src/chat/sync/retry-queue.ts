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
  readonly #tries = new WeakMap<Uint8Array, number>()
  #lastTry = 0

  add(envelope: Envelope, mostTries = Infinity): void {
    const tries = (this.#tries.get(envelope.payload) ?? 0) + 1
    if (this.#envelopes.length >= capacity || tries > mostTries) return
    const payload = new Uint8Array(envelope.payload)
    this.#tries.set(payload, tries)
    this.#envelopes.push({ ...envelope, payload })
  }

  retry<T>(channel: Channel<T>): void {
    if (this.#envelopes.length === 0 || performance.now() - this.#lastTry < pauseMs) return
    this.#lastTry = performance.now()
    receiveAgain(channel, this.#envelopes.splice(0))
  }
}

export function receiveAgain<T>(channel: Channel<T>, envelopes: Envelope[]): void {
  // A channel opens each hash only once.
  const again = envelopes.map((envelope) => ({ ...envelope, hash: crypto.randomUUID() }))
  channel.receive(again, 'filter').catch(console.error)
}
