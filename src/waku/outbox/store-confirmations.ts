import type { LightNode, PeerStatus } from '../types.ts'
import { chunked } from '../../async/chunk.ts'
import { sleep } from '../../async/loop.ts'

const hashesPerQuery = 50
/** How long the other Stores are waited for, once one has answered. */
const graceMs = 500

/** Asks the Stores which of our messages they hold. A slow one holds nothing up: its answer counts next time. */
export class StoreConfirmations {
  #stored = new Set<string>()
  readonly #asking = new Set<string>()

  /** `answered`: at least one Store has now answered about every hash. */
  async lookUp(
    node: LightNode,
    stores: PeerStatus[],
    hashes: string[],
  ): Promise<{ stored: ReadonlySet<string>; answered: boolean }> {
    this.#stored = new Set(hashes.filter((hash) => this.#stored.has(hash)))
    const idle = stores.filter(({ address }) => !this.#asking.has(address))
    const asked = idle.map(({ address }) => this.#ask(node, address, hashes))
    const answered = await Promise.any(asked).then(
      () => true,
      () => false,
    )
    await Promise.race([Promise.allSettled(asked), sleep(graceMs)])
    return { stored: this.#stored, answered }
  }

  async #ask(node: LightNode, address: string, all: string[]): Promise<void> {
    this.#asking.add(address)
    try {
      for (const hashes of chunked(all, hashesPerQuery)) {
        const { envelopes } = await node.query(address, { hashes, limit: hashesPerQuery })
        for (const { hash } of envelopes) this.#stored.add(hash)
      }
    } finally {
      this.#asking.delete(address)
    }
  }
}
