import { sleep } from '../../async/loop.ts'
import type { Envelope, StorePage, StoreQuery } from '../types.ts'

type Query = (query: StoreQuery) => Promise<StorePage>

/** How long a node that lists hashes waits for the leader to bring one page's messages. */
const leaderPatienceMs = 2000
/** Past this, nothing more is kept, and the other nodes send their messages too. */
const mostBytes = 48 * 2 ** 20

/**
 * Downloads a long history once, though it is read from several Stores at the same time. The first node that has more
 * than a page leads, and sends its messages. The others list hashes, and send only what the leader lacks. A hash
 * covers a message's topic, payload and stamp, so each node's pages come out exactly as if it had sent them whole.
 */
export class SharedDownload {
  /** What the leader has sent, by hash. A message is let go once as many nodes have listed it as are reading. */
  readonly #kept = new Map<string, { envelope: Envelope; uses: number } | undefined>()
  #bytes = 0
  #readers = 0
  #leader?: { isReading: boolean }

  /** Runs one node's read. The query that it is given stands in for the node's own. */
  async read(query: Query, read: (query: Query) => Promise<void>): Promise<void> {
    const self = { isReading: true, listsHashes: true }
    const sharedQuery: Query = async (asked) => {
      if (self.listsHashes && this.#leader && this.#leader !== self) {
        const page = await this.#byHashes(query, asked)
        if (page) return page
        self.listsHashes = false
      }
      const page = await query(asked)
      if (page.cursor) this.#leader ??= self
      if (this.#leader === self) this.#keep(page.envelopes)
      return page
    }
    this.#readers++
    try {
      await read(sharedQuery)
    } finally {
      self.isReading = false
      if (--this.#readers === 0) this.#forget()
    }
  }

  /** Gives nothing when the leader is too slow, or the node does not send what it has listed. */
  async #byHashes(query: Query, asked: StoreQuery): Promise<StorePage | undefined> {
    const { hashes = [], cursor } = await query({ ...asked, hashesOnly: true })
    const lacking = (): string[] => hashes.filter((hash) => !this.#kept.has(hash))
    const giveUpAt = performance.now() + leaderPatienceMs
    while (this.#leader?.isReading && lacking().length > 0) {
      if (performance.now() > giveUpAt) return undefined
      await sleep(20)
    }
    const kept = hashes.map((hash) => this.#use(hash))
    const missing = hashes.filter((_, index) => !kept[index])
    const fetched = missing.length > 0 ? (await query({ hashes: missing, limit: missing.length })).envelopes : []
    const envelopes = hashes.map((hash, index) => kept[index] ?? fetched.find((one) => one.hash === hash))
    return envelopes.every((envelope) => envelope !== undefined) ? { envelopes, cursor } : undefined
  }

  #keep(envelopes: Envelope[]): void {
    if (this.#bytes > mostBytes) return
    for (const envelope of envelopes) {
      if (this.#kept.get(envelope.hash)) continue
      this.#kept.set(envelope.hash, { envelope, uses: 1 })
      this.#bytes += envelope.payload.length
    }
  }

  #use(hash: string): Envelope | undefined {
    const kept = this.#kept.get(hash)
    if (kept && ++kept.uses >= this.#readers) {
      this.#kept.set(hash, undefined)
      this.#bytes -= kept.envelope.payload.length
    }
    return kept?.envelope
  }

  #forget(): void {
    this.#kept.clear()
    this.#bytes = 0
    this.#leader = undefined
  }
}
