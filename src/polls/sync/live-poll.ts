import { ok, type ReadResult } from '../../chain/rpc/read-result.ts'
import type { SignatureCheck } from '../../chain/signatures/verify.ts'
import type { Disk } from '../../storage/disk.ts'
import type { Channel, Entry } from '../../waku/channel/channel.ts'
import type { WakuClient } from '../../waku/client.ts'
import { startRepublishing, packBySize } from '../../waku/channel/republish.ts'
import type { OutboxMessage } from '../../waku/outbox/outbox.ts'
import { startLoop, type Loop } from '../../async/loop.ts'
import { PollChainReads } from './chain-reads.ts'
import type { PollLink } from '../protocol/link.ts'
import { withLastCount, saveLastCount, loadLastCount, type LastCount } from './last-count.ts'
import { computeResult, settlingMs, type Result } from '../rules/result.ts'
import { formProblem } from '../rules/eligibility.ts'
import { pollTopic, wrapPayload } from '../protocol/topic.ts'
import { acceptMessages, verifyPolls, type PollEntry } from '../protocol/verify.ts'
import { ballotSize, encodeMessage, type PollMessage } from '../protocol/wire.ts'

/** One poll, followed live: its messages from Waku, its facts from the chain, and the result that they make. */
export class LivePoll {
  readonly link: PollLink
  readonly channel: Channel<PollEntry>
  readonly chainReads: PollChainReads
  readonly #client: WakuClient
  readonly #loops: Loop[]
  readonly #counting: Loop
  readonly #changed: () => void
  readonly #disk: Disk
  #savedCount?: LastCount
  #proof?: SignatureCheck
  #result?: Result
  #stale = true
  /** Apart from `#stale`, which anyone who reads the result clears. */
  #unannounced = true
  #wasOpen = true
  #lastCount = { took: 0, ended: -Infinity }

  constructor(client: WakuClient, link: PollLink, disk: Disk, changed: () => void) {
    this.link = link
    this.#client = client
    this.#changed = changed
    this.#disk = disk
    // First in the disk's queue, ahead of the ballots.
    void this.#checkAuthor()
    this.chainReads = new PollChainReads(link, disk, {
      busy: () => this.#isBackfilling,
      idle: () => this.channel.background,
      changed: () => this.#invalidate(),
    })
    let lastHistory = ''
    this.channel = client.open<PollEntry>({
      topic: pollTopic(link),
      since: link.poll.timestamp,
      readEarlier: true,
      disk,
      accept: (envelopes) =>
        acceptMessages(
          link,
          envelopes.map(({ payload }) => payload),
        ),
      onEntries: (entries) => this.#take(entries),
      onHistory: ({ completeTo, ...rest }) => {
        // Reading on changes the result only around the poll's two ends, so a large poll is not counted each time.
        const mark =
          Math.min(completeTo, link.poll.timestamp + 60_000) + Number(completeTo >= link.poll.endTime + settlingMs)
        const summary = JSON.stringify([rest, mark])
        if (summary === lastHistory) return
        lastHistory = summary
        this.chainReads.ask()
        this.#invalidate()
      },
    })
    this.wantPower(link.poll.owner)
    this.#counting = startLoop(async () => this.#tick())
    this.#loops = [
      this.#counting,
      startRepublishing(client, this.channel, {
        label: 'Ballots, published again',
        wanted: () => this.#worthKeeping(),
        pack: (entries) => this.#pack(entries),
      }),
    ]
  }

  /** Counted on demand, so that a poll which no page shows costs little. */
  get result(): Result {
    const { poll } = this.link
    const now = this.#client.clock.now()
    if (this.#result && !this.#stale && (this.#result.phase === 'open') === now <= poll.endTime) return this.#result
    const { entries, history } = this.channel
    this.#stale = false
    const { chainReads } = this
    return (this.#result = computeResult({
      poll,
      entries: entries.values(),
      chainReads,
      snapshot: chainReads.snapshot,
      history,
      now,
    }))
  }

  /** The result to show. Until the disk has been read, that is the last visit's. */
  get shown(): Result {
    const loaded = this.channel.history.loaded && this.chainReads.loaded
    return this.#savedCount && !loaded ? withLastCount(this.#savedCount, this.result) : this.result
  }

  /** Whether the author really signed the poll. Absent while that is being checked. */
  get authorVerified(): ReadResult<boolean> | undefined {
    if (this.#savedCount || this.#proof?.ecdsa) return ok(true)
    if (!this.#proof) return undefined
    return (
      this.chainReads.contractSignatures.get(this.#proof.id) ??
      (this.chainReads.snapshot?.known === false ? this.chainReads.snapshot : undefined)
    )
  }

  wantPower(account: string): void {
    if (this.link.poll.token !== undefined) this.chainReads.wantPower(account)
    this.chainReads.ask()
  }

  async send(letter: Pick<OutboxMessage, 'id' | 'label' | 'notAfter'>, message: Partial<PollMessage>): Promise<void> {
    await this.#client.outbox.send({ ...letter, topic: this.channel.spec.topic, ...(await this.#encode(message)) })
  }

  stop(): void {
    for (const part of [...this.#loops, this.chainReads]) part.stop()
    this.#client.close(this.channel)
  }

  get #isGenuine(): boolean {
    return this.authorVerified?.known === true && this.authorVerified.value
  }

  get #isBackfilling(): boolean {
    return this.channel.history.state === 'reading' && this.channel.entries.size > 100
  }

  #encode(message: Partial<PollMessage>): Promise<Pick<OutboxMessage, 'payload' | 'version'>> {
    return wrapPayload(this.link, encodeMessage(this.link.id, message))
  }

  async #checkAuthor(): Promise<void> {
    const { poll } = this.link
    this.#savedCount = await loadLastCount(this.#disk, this.link)
    // At once: a timer would wait behind the saved ballots, which are coming off the disk.
    if (this.#savedCount) return this.#changed()
    const [proof] = await verifyPolls([poll])
    this.#proof = proof
    if (proof && !proof.ecdsa)
      this.chainReads.requestSignatureCheck(proof.id, { ...proof, signer: poll.owner, signature: poll.signature })
    this.chainReads.ask()
    this.#invalidate()
  }

  #take(entries: Entry<PollEntry>[]): void {
    const { poll } = this.link
    for (const { id, value } of entries) {
      if (value.kind === 'ballot') {
        if (!value.ecdsa) this.chainReads.requestSignatureCheck(id, { ...value, signer: value.voter })
        if (poll.token !== undefined && !formProblem(poll, value)) this.chainReads.wantPower(value.voter)
      } else if (value.kind === 'certificate' && !value.ecdsa) {
        const { signature } = value.certificate
        this.chainReads.requestSignatureCheck(value.checkId, { signer: poll.owner, digest: value.digest, signature })
      }
    }
    this.chainReads.ask()
    this.#invalidate()
  }

  #invalidate(): void {
    this.#stale = this.#unannounced = true
    // Counting takes at most a fifth of the page's time, and less while ballots are pouring in.
    const rest = Math.max(4 * this.#lastCount.took, this.#isBackfilling ? 400 : 0)
    this.#counting.soon(Math.max(0, this.#lastCount.ended + Math.min(rest, 1000) - performance.now()))
  }

  #tick(): number {
    const untilClose = this.link.poll.endTime - this.#client.clock.now()
    if (this.#wasOpen !== untilClose >= 0) this.#unannounced = true
    this.#wasOpen = untilClose >= 0
    if (this.#unannounced && !this.channel.background) {
      const started = performance.now()
      this.#unannounced = false
      this.#changed()
      const settled = !this.result.doubts.some(({ kind }) => kind === 'loading')
      if (settled && this.#isGenuine) saveLastCount(this.#disk, this.link, this.result)
      this.#lastCount = { took: performance.now() - started, ended: performance.now() }
    }
    const untilSettled = untilClose + settlingMs
    if (untilSettled < 0 && untilSettled > -2000) this.#client.refresh(this.channel)
    return 1000
  }

  #worthKeeping(): Entry<PollEntry>[] {
    const { phase, counted, record, doubts } = this.result
    if (doubts.some(({ kind }) => kind === 'loading') || !this.#isGenuine) return []
    const ballots = counted.map(({ entry }) => entry)
    if (phase === 'open') return ballots
    // After the close a ballot published again is late, and counts only through the certificate.
    return record ? [...record.pages, ...ballots.filter(({ value }) => record.roll.has(value.digest))] : []
  }

  async #pack(entries: Entry<PollEntry>[]): Promise<Pick<OutboxMessage, 'payload' | 'version' | 'notAfter'>[]> {
    const values = entries.map(({ value }) => value)
    const messages: Partial<PollMessage>[] = [
      ...values.filter((value) => value.kind === 'certificate').map((certificate) => ({ certificate })),
      ...packBySize(
        values.filter((value) => value.kind === 'ballot'),
        ballotSize,
      ).map((ballots) => ({ ballots })),
    ]
    const open = this.result.phase === 'open'
    const notAfter = open ? this.link.poll.endTime : this.#client.clock.now() + this.#client.retention
    return Promise.all(messages.map(async (message) => ({ ...(await this.#encode(message)), notAfter })))
  }
}
