const firstWaitMs = 400
const longestOutageWaitMs = 4000
const longestEvictionWaitMs = 60_000

/**
 * How long to wait before dialling a node again. A node that is down is tried often, which costs nobody anything.
 * A node that admits us and soon closes the connection is another matter: by default nwaku keeps five clients for an
 * IP address and evicts the oldest, so each of our dials throws a neighbour out, who dials in turn.
 */
export class RedialWait {
  #failures = 0
  #evictionWaitMs = 0

  /** Whether the node has closed several connections in a row, each soon after it was made. */
  get isCrowded(): boolean {
    return this.#evictionWaitMs > longestOutageWaitMs
  }

  connected(): void {
    this.#failures = 0
  }

  /** The node could not be dialled, did not answer, or answered wrongly. */
  afterFailure(): number {
    this.#evictionWaitMs = 0
    return Math.min(longestOutageWaitMs, firstWaitMs * 2 ** this.#failures++)
  }

  /** The node closed a connection that had lasted `lifetimeMs`. */
  afterClose(lifetimeMs: number): number {
    // Among six clients who share five places, a connection lasts about five times as long as each of them waits.
    const wasEvicted = lifetimeMs < 10_000 + 6 * this.#evictionWaitMs
    const longer = Math.min(longestEvictionWaitMs, 4 * this.#evictionWaitMs)
    this.#evictionWaitMs = wasEvicted ? Math.max(firstWaitMs, longer) : firstWaitMs
    return this.#evictionWaitMs
  }
}
