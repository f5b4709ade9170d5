import { sleep, startLoop, type Loop } from '../../async/loop.ts'
import { siteConfig } from '../../config/site.ts'
import { readHistory } from '../../waku/channel/history.ts'
import type { WakuClient } from '../../waku/client.ts'
import { canStore } from '../../waku/types.ts'
import { isUndecided } from '../rules/eligibility.ts'
import { allowances, awaitingAnswer, chooseJunk, isRereadingDue, showsFlood } from '../rules/junk.ts'
import type { LivePoll } from './live-poll.ts'

/** With this many entries waiting for the chain, no more are read. Store still has them. A page of a roll is large. */
const mostWaiting = { ballots: 25_000, pagesAndWithdrawals: 60 }
const longestWaitMs = 10_000

/** Keeps what strangers publish on a poll's topic from filling the memory or the disk. */
export class JunkFilter {
  /** Whether reading is paused until the chain has caught up. */
  isFull = false
  readonly #client: WakuClient
  readonly #live: LivePoll
  readonly #loop: Loop
  #changed = false
  #bytesSinceSifting = 0
  #counted = 0
  /** How many pages of trusted rolls were held when the topic was last read again. */
  #pagesAtRereading = 0
  /** The time up to which this visit has looked for ballots that were approved after they had been dropped. */
  #lastRead: number

  constructor(client: WakuClient, live: LivePoll) {
    this.#client = client
    this.#live = live
    this.#lastRead = Math.min(client.clock.now(), live.link.poll.endTime)
    this.#loop = startLoop(() => this.#tidy())
  }

  /** Call when the entries or the chain's answers have changed. */
  invalidate(): void {
    this.#changed = true
  }

  /** Rejects if the chain has not caught up with the entries in time. They are then read from Store later. */
  async makeRoom(bytes: number): Promise<void> {
    this.#bytesSinceSifting += bytes
    // Sifting costs as much as counting, so the more ballots count, the more may arrive between two rounds.
    if (this.#bytesSinceSifting > Math.max(1_000_000, 100 * this.#counted)) this.#sift()
    const giveUpAt = performance.now() + longestWaitMs
    while (this.isFull) {
      if (performance.now() > giveUpAt) throw new Error('Too many entries are waiting for the chain.')
      await sleep(250)
      this.#sift()
    }
  }

  stop(): void {
    this.#loop.stop()
  }

  #sift(): void {
    const { link, channel, chainReads } = this.#live
    if (!this.#changed || !channel.history.loaded || !chainReads.loaded) return
    const { result } = this.#live
    const namedWitnesses = siteConfig().witnesses ?? []
    // A chain that has failed to confirm the poll's block is asked nothing else.
    const isChainDown = chainReads.snapshot?.known === false
    const awaiting = isChainDown ? new Set<string>() : awaitingAnswer(channel.entries, chainReads)
    const junk = chooseJunk({ poll: link.poll, entries: channel.entries, result, chainReads, namedWitnesses, awaiting })
    this.isFull =
      result.excluded.filter(isUndecided).length >= mostWaiting.ballots ||
      awaiting.size >= mostWaiting.pagesAndWithdrawals
    this.#counted = result.ballots
    this.#bytesSinceSifting = 0
    this.#changed = false
    if (junk.length > 0) this.#live.drop(junk)
  }

  async #tidy(): Promise<number> {
    const { channel, chainReads } = this.#live
    const started = performance.now()
    // While a history is being read, `makeRoom` sets the pace.
    const isRead = channel.history.loaded && channel.history.state !== 'reading'
    if (isRead) this.#sift()
    // In this order, so that no ballot lies on the disk without the answer that refutes it.
    if (await channel.compact()) await chainReads.compact()
    const tookMs = performance.now() - started
    if (isRead && (this.#mayHaveDroppedListed() || this.#mayHaveDroppedApproved())) await this.#readAgain()
    return Math.max(2000, 10 * tookMs)
  }

  /** A ballot that was sent again after the close looks late until the roll that lists it has arrived. */
  #mayHaveDroppedListed(): boolean {
    if (this.#live.channel.entries.size < allowances.spare) return false
    const { doubts, trusted, wholeHistory } = this.#live.result
    const pages = trusted.flatMap((certificate) => certificate.pages).length
    if (wholeHistory || pages === this.#pagesAtRereading || !doubts.some(({ kind }) => kind === 'missing')) return false
    this.#pagesAtRereading = pages
    return true
  }

  #mayHaveDroppedApproved(): boolean {
    const { link, channel } = this.#live
    const pace = { lastRead: this.#lastRead, retentionMs: this.#client.retention }
    if (!isRereadingDue(link.poll, channel.history, pace)) return false
    // Ballots that wait for the chain do not show yet whether they are a flood.
    if (this.#live.result.excluded.some(({ why }) => why === 'checking')) return false
    this.#lastRead = channel.history.completeTo
    return showsFlood(this.#live.result)
  }

  async #readAgain(): Promise<void> {
    const { channel } = this.#live
    const { node, peers, clock } = this.#client
    channel.forgetEnvelopes()
    for (const { address } of peers.filter(canStore)) {
      await readHistory(
        (query) => node!.query(address, query),
        { topics: [channel.spec.topic], from: 1, now: clock.now() },
        (envelopes) => channel.receive(envelopes, 'store', address),
      ).catch(() => (this.#pagesAtRereading = 0))
    }
  }
}
