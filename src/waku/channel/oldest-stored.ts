import { storeOverlapMs, type LightNode } from '../types.ts'

/**
 * Finds the oldest message that a Store still has on a topic, mostly without asking about the topic. A node drops its
 * messages oldest first, or all at once, so an answer holds for as long as the node has anything that old.
 */
export class OldestStored {
  readonly #known = new Map<string, number>()

  /** Gives the message's stamp, or Infinity if the node has nothing on the topic. */
  async on(node: LightNode, address: string, topic: string, when: { now: number; maxAgeMs: number }): Promise<number> {
    const key = `${address} ${topic}`
    const known = this.#known.get(key)
    if (known !== undefined && (await node.oldest(address, when.maxAgeMs)) <= known) return known
    this.#known.delete(key)
    const { envelopes } = await node.query(address, { topics: [topic], limit: 1 })
    const stamp = envelopes[0]?.timestamp ?? Infinity
    // While the stamp is fresh, a message with an earlier one can still arrive.
    if (stamp < when.now - storeOverlapMs) this.#known.set(key, stamp)
    return stamp
  }
}
