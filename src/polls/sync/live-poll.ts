import { startLoop, type Loop } from '../../async/loop.ts'
import { ok, type ReadResult } from '../../chain/rpc/read-result.ts'
import type { SignatureCheck } from '../../chain/signatures/verify.ts'
import { siteConfig } from '../../config/site.ts'
import type { Disk } from '../../storage/disk.ts'
import type { Channel, Entry, History } from '../../waku/channel/channel.ts'
import { startRepublishing } from '../../waku/channel/republish.ts'
import type { WakuClient } from '../../waku/client.ts'
import type { OutboxMessage } from '../../waku/outbox/outbox.ts'
import { feedFromArchives } from '../archive/feed.ts'
import type { ArchiveReport } from '../archive/report.ts'
import type { PollLink } from '../protocol/link.ts'
import { pollTopic, wrapPayload } from '../protocol/topic.ts'
import { acceptMessages, verifyMessages, verifyPolls, type PollEntry } from '../protocol/verify.ts'
import { decodeMessage, encodeMessage, type PollMessage } from '../protocol/wire.ts'
import type { BallotEntry } from '../rules/eligibility.ts'
import { settlingMs } from '../rules/history.ts'
import { messagesFor, worthKeeping } from '../rules/keep-alive.ts'
import { computeResult, type Result } from '../rules/result.ts'
import { RunningCount } from '../rules/running-count.ts'
import { askAboutEntries, questionsOf } from './chain-questions.ts'
import { PollChainReads } from './chain-reads.ts'
import { JunkFilter } from './junk-filter.ts'
import { loadLastCount, saveLastCount, withLastCount, type LastCount } from './last-count.ts'
import type { Unsealer } from './unsealer.ts'

/** One poll, followed live: its messages from Waku, its answers from the chain, and the result that they make. */
export class LivePoll {
  readonly client: WakuClient
  readonly link: PollLink
  readonly channel: Channel<PollEntry>
  readonly chainReads: PollChainReads
  archiveReports: ArchiveReport[] = []
  /** How many entries that did not count have been dropped in this visit. */
  discarded = 0
  readonly #running: RunningCount
  readonly #loops: Loop[]
  readonly #counting: Loop
  readonly #keepingAlive: Loop
  readonly #junk: JunkFilter
  readonly #changed: () => void
  readonly #disk: Disk
  /** The accounts whose power a page has asked for. */
  readonly #accounts = new Set<string>()
  #savedCount?: LastCount
  #unsealer?: Unsealer
  #authorCheck?: SignatureCheck
  #result?: Result
  #stale = true
  #isStopped = false
  /** Apart from `#stale`, which anyone who reads the result clears. */
  #unannounced = true
  #wasOpen = true
  #wasReading = true
  #historySummary = ''
  #lastCounting = { tookMs: 0, ended: -Infinity }

  constructor(client: WakuClient, link: PollLink, disk: Disk, changed: () => void) {
    this.client = client
    this.link = link
    this.#changed = changed
    this.#disk = disk
    this.#running = new RunningCount(link.poll)
    // First in the disk's queue, ahead of the ballots.
    void this.#checkAuthor()
    this.#junk = new JunkFilter(client, this)
    this.chainReads = new PollChainReads(link, disk, {
      busy: () => this.#isBackfilling && !this.#junk.isFull,
      idle: () => this.channel.background,
      changed: () => this.#invalidate(),
    })
    this.channel = client.open<PollEntry>({
      topic: pollTopic(link),
      since: link.poll.timestamp,
      readEarlier: true,
      // A certificate comes after the close, and can be shown long before the ballots have been read.
      readFirstFrom: link.poll.endTime,
      deadline: { at: link.poll.endTime, retentionMs: client.retention },
      disk,
      accept: (envelopes) =>
        acceptMessages(
          link,
          envelopes.map(({ payload }) => payload),
          envelopes.map(({ timestamp }) => timestamp),
          { findCopy: (ballot) => this.#running.findCopy(ballot), onPage: (page) => void this.channel.add([page]) },
        ),
      makeRoom: (bytes) => this.#junk.makeRoom(bytes),
      lastingEntries: () => this.result.ballots,
      onEntries: (entries) => {
        this.#running.add(entries)
        askAboutEntries(this.chainReads, link.poll, entries)
        this.#invalidate()
        // The author's roll may leave out ballots that this browser holds, and the author may not stay for long.
        const isAuthors = ({ value }: Entry<PollEntry>): boolean =>
          value.kind === 'certificate' && value.ecdsa && !value.certificate.witness
        if (entries.some(isAuthors)) this.#keepingAlive.soon(2000)
      },
      onHistory: (history) => this.#noteHistory(history),
    })
    this.wantPower(link.poll.owner)
    this.#counting = startLoop(async () => this.#tick())
    this.#keepingAlive = this.#startKeepingAlive()
    this.#loops = [this.#counting, this.#keepingAlive, this.#startReadingArchives()]
    if (link.poll.seal) this.#loops.push(this.#loadUnsealer())
  }

  /** Counted on demand, so that a poll which no page shows costs little. */
  get result(): Result {
    const { poll } = this.link
    const now = this.client.clock.now()
    const isOtherPhase = this.#result?.phase === 'open' ? now > poll.endTime : now <= poll.endTime
    if (this.#result && !this.#stale && !isOtherPhase) return this.#result
    const { chainReads, channel } = this
    this.#stale = false
    this.#result = computeResult({
      poll,
      entries: this.#running,
      chainReads,
      snapshot: chainReads.snapshot,
      history: channel.history,
      now,
      namedWitnesses: siteConfig().witnesses ?? [],
      storeNodes: Object.keys(channel.progress.marks).length,
      unsealing: this.#unsealer,
    })
    return this.#result
  }

  /** The result to show. Until the disk has been read, that is the last visit's. */
  get shown(): Result {
    const loaded = this.channel.history.loaded && this.chainReads.loaded
    return this.#savedCount && !loaded ? withLastCount(this.#savedCount, this.result) : this.result
  }

  /** Whether the author really signed the poll. Absent while that is being checked. */
  get authorVerified(): ReadResult<boolean> | undefined {
    if (this.#savedCount || this.#authorCheck?.ecdsa) return ok(true)
    if (!this.#authorCheck) return undefined
    const { contractSignatures, snapshot } = this.chainReads
    return contractSignatures.get(this.#authorCheck.id) ?? (snapshot?.known === false ? snapshot : undefined)
  }

  get isGenuine(): boolean {
    return this.authorVerified?.known === true && this.authorVerified.value
  }

  /** The voter's ballot that counts, without a search. */
  countedOf(voter: string): BallotEntry | undefined {
    return this.result.counted.length > 0 ? this.#running.countedOf(voter) : undefined
  }

  wantPower(account: string): void {
    this.#accounts.add(account)
    this.chainReads.wantPower(account)
    this.chainReads.ask()
  }

  async send(terms: Pick<OutboxMessage, 'id' | 'label' | 'notAfter'>, message: Partial<PollMessage>): Promise<void> {
    await this.client.outbox.send({ ...terms, topic: this.channel.spec.topic, ...(await this.#encode(message)) })
  }

  /** Takes messages from outside Waku through the same checks. No Store has stamped them, so none is timely. */
  async addEvidence(messages: Partial<PollMessage>[]): Promise<void> {
    const { id } = this.link
    for (const message of messages) {
      const [accepted] = await verifyMessages(this.link, [decodeMessage(id, encodeMessage(id, message))])
      await this.channel.add(accepted!)
    }
  }

  /** Removes entries, and what the chain has said about them alone. */
  drop(ids: string[]): void {
    this.#running.remove(ids.flatMap((id) => this.channel.entries.get(id) ?? []))
    this.channel.drop(ids)
    const { accounts, checkIds } = questionsOf(this.channel.entries.values())
    for (const account of this.#accounts) accounts.add(account)
    if (this.#authorCheck) checkIds.add(this.#authorCheck.id)
    this.chainReads.keepOnly(accounts, checkIds)
    this.discarded += ids.length
    this.#invalidate()
  }

  stop(): void {
    for (const part of [...this.#loops, this.#junk, this.chainReads, this.#unsealer]) part?.stop()
    this.#isStopped = true
    this.client.close(this.channel)
  }

  /** Stops without saving, so that the poll's records can be deleted once this resolves. */
  async discard(): Promise<void> {
    const discarded = this.channel.discard()
    this.stop()
    await discarded
  }

  get #isBackfilling(): boolean {
    return this.channel.history.state === 'reading' && this.channel.entries.size > 100
  }

  get #isLoading(): boolean {
    return this.result.doubts.some(({ kind }) => kind === 'loading')
  }

  #encode(message: Partial<PollMessage>): Promise<Pick<OutboxMessage, 'payload' | 'version'>> {
    return wrapPayload(this.link, encodeMessage(this.link.id, message))
  }

  async #checkAuthor(): Promise<void> {
    const { poll } = this.link
    this.#savedCount = await loadLastCount(this.#disk, this.link)
    // At once: a timer would wait behind the saved ballots, which are coming off the disk.
    if (this.#savedCount) return this.#changed()
    const [check] = await verifyPolls([poll])
    this.#authorCheck = check
    if (check && !check.ecdsa) {
      this.chainReads.requestSignatureCheck(check.id, {
        digest: check.digest,
        signer: poll.owner,
        signature: poll.signature,
      })
    }
    this.chainReads.ask()
    this.#invalidate()
  }

  /** Reading on changes the result only around the poll's two ends, so a large poll is not counted after each read. */
  #noteHistory({ completeTo, ...rest }: History): void {
    const { timestamp, endTime } = this.link.poll
    const summary = JSON.stringify([rest, Math.min(completeTo, timestamp + 60_000), completeTo >= endTime + settlingMs])
    if (summary === this.#historySummary) return
    this.#historySummary = summary
    this.chainReads.ask()
    this.#invalidate()
    // The end of a read is what the user is waiting for, so it is shown without the rest between counts.
    if (this.#wasReading && rest.state !== 'reading') this.#counting.soon()
    this.#wasReading = rest.state === 'reading'
  }

  #invalidate(): void {
    this.#stale = this.#unannounced = true
    this.#junk.invalidate()
    if (!this.#isBackfilling) this.#unsealer?.wake()
    // Counting takes at most a fifth of the page's time, and less while a long history is being read.
    const restMs = Math.max(4 * this.#lastCounting.tookMs, this.#isBackfilling ? 400 : 0)
    this.#counting.soon(Math.max(0, this.#lastCounting.ended + Math.min(restMs, 1000) - performance.now()))
  }

  #tick(): number {
    const untilCloseMs = this.link.poll.endTime - this.client.clock.now()
    const isOpen = untilCloseMs >= 0
    if (this.#wasOpen !== isOpen) this.#unannounced = true
    this.#wasOpen = isOpen
    if (this.#unannounced && !this.channel.background) {
      const started = performance.now()
      this.#unannounced = false
      this.#changed()
      if (!this.#isLoading && this.isGenuine) saveLastCount(this.#disk, this.link, this.result)
      this.#lastCounting = { tookMs: performance.now() - started, ended: performance.now() }
    }
    const untilSettledMs = untilCloseMs + settlingMs + this.client.clock.marginMs
    if (untilSettledMs < 0 && untilSettledMs > -2000) this.client.refresh(this.channel)
    return 1000
  }

  #startKeepingAlive(): Loop {
    const { client, channel } = this
    const { poll } = this.link
    return startRepublishing(client, channel, {
      label: 'Ballots, published again',
      wanted: () => (this.isGenuine && !this.#isLoading ? worthKeeping(poll, this.result, channel.entries) : []),
      pack: (due) => {
        const notAfter = this.result.phase === 'open' ? poll.endTime : client.clock.now() + client.retention
        const messages = messagesFor(poll, due, channel.entries, this.#unsealer?.signature)
        return Promise.all(messages.map(async (message) => ({ ...(await this.#encode(message)), notAfter })))
      },
    })
  }

  /** A loop, so that code which fails to load is asked for again. */
  #loadUnsealer(): Loop {
    return startLoop(async () => {
      const loaded = await import('./unsealer.ts').catch(() => undefined)
      if (!loaded || this.#isStopped) return 5000
      this.#unsealer ??= new loaded.Unsealer(this, this.#disk, () => {
        this.#invalidate()
        this.#keepingAlive.soon(2000)
      })
      return 3_600_000
    })
  }

  #startReadingArchives(): Loop {
    const { channel } = this
    return feedFromArchives(this.link, {
      lacksHistory: () => !channel.background && channel.history.state !== 'reading' && !this.result.wholeHistory,
      isComplete: () => this.result.doubts.length === 0,
      addEvidence: (messages) => this.addEvidence(messages),
      report: (reports) => {
        this.archiveReports = reports
        this.#invalidate()
      },
    })
  }
}
