import { sleep, startLoop, type Loop } from '../../async/loop.ts'
import { readHoldings } from '../../chain/power/power.ts'
import { clockToleranceMs } from '../../chat/exports/rules.ts'
import type { Disk } from '../../storage/disk.ts'
import type { Accepted, Channel } from '../../waku/channel/channel.ts'
import { packBySize, startRepublishing } from '../../waku/channel/republish.ts'
import type { WakuClient } from '../../waku/client.ts'
import type { Envelope } from '../../waku/types.ts'
import { boardId, boardTopic, unwrapFromBoard, wrapForBoard, type Board } from '../protocol/board.ts'
import { itemId, type Item } from '../protocol/items.ts'
import { createItemChecker } from '../protocol/signing.ts'
import { decodeBundle, encodeBundle } from '../protocol/wire.ts'
import { sift, type Held, type Sifted } from '../rules/admission.ts'
import { hasExpired } from '../rules/endorsements.ts'
import type { Profile } from '../rules/profile.ts'
import { withoutDeleted } from '../rules/thread.ts'
import { readArchives, sizeOf } from './board-file.ts'

export interface BoardHost {
  disk: Disk
  /** The profile of the board's space. Nothing is sifted until it is known. */
  profile(): Profile | undefined
  changed(): void
}

const label = 'Discussion'
const reviewIntervalMs = 15_000
/** An account that held nothing is asked about again after this long. */
const recheckMs = 60_000
const mostUndecided = 200
/** How long checking works before it lets the page respond. */
const sliceMs = 15

/** One board, kept whole and alive. It knows nothing of Vue, and runs in the keeper too. */
export class LiveBoard {
  readonly board: Board
  readonly channel: Channel<Item>
  sifted: Sifted = { admitted: [], strangers: [], excess: [] }
  /** Why some writers' holdings are unknown, if they are. */
  problem?: string

  readonly #client: WakuClient
  readonly #host: BoardHost
  readonly #check: ReturnType<typeof createItemChecker>
  /** A holder stays one for as long as the board is open. */
  readonly #holders = new Set<string>()
  readonly #refusedAt = new Map<string, number>()
  /** Signed by contract wallets whose chain did not answer. */
  #undecided: Item[] = []
  readonly #reviewing: Loop
  readonly #republishing: Loop
  #stopped = false

  constructor(client: WakuClient, board: Board, host: BoardHost) {
    const app = client.options.appName
    this.board = board
    this.#client = client
    this.#host = host
    this.#check = createItemChecker(app, board)
    this.channel = client.open<Item>({
      topic: boardTopic(app, board),
      disk: host.disk,
      accept: (envelopes) => this.#accept(envelopes),
      onEntries: () => this.#reviewing.soon(20),
      onHistory: () => this.#reviewing.soon(20),
    })
    this.#reviewing = startLoop(() => this.#review().then(() => reviewIntervalMs))
    this.#republishing = startRepublishing(client, this.channel, {
      label,
      wanted: () => this.lasting().flatMap(({ id }) => this.channel.entries.get(id) ?? []),
      pack: (entries) => {
        const packs = packBySize(
          entries.map(({ value }) => value),
          sizeOf,
        )
        return Promise.all(packs.map((items) => wrapForBoard(board, encodeBundle(items))))
      },
    })
    void readArchives(board).then((items) => this.add(items))
  }

  /** What is worth keeping on the network and in an archive, oldest first. */
  lasting(): Held[] {
    const now = this.#client.clock.now()
    return withoutDeleted(this.sifted.admitted).filter((item) => !hasExpired(item, now))
  }

  /**
   * After everything on the board, so that an answer follows its question even if a clock is a little wrong. It stays
   * well within what readers accept, whatever dates others have used.
   */
  nextDate(): number {
    const now = Math.floor(this.#client.clock.now())
    const afterNewest = (this.sifted.admitted.at(-1)?.date ?? 0) + 1
    return Math.max(now, Math.min(afterNewest, now + clockToleranceMs / 2))
  }

  /** Checks and takes items that came from outside Waku. */
  async add(items: Item[]): Promise<void> {
    if (items.length === 0) return
    await Promise.all([this.#client.clock.settled(), this.channel.loaded])
    await this.channel.add(await this.#verify(items, this.#client.clock.now()))
  }

  /** Counts these accounts as holders. The keeper does so for its own file, whose writers held tokens at the time. */
  admit(accounts: string[]): void {
    for (const account of accounts) this.#holders.add(account)
  }

  /** Shows this browser's own item at once, and sends it. A post has the same id in the outbox. */
  async send(item: Item): Promise<void> {
    const id = itemId(this.#client.options.appName, this.board, item)
    const message = await wrapForBoard(this.board, encodeBundle([item]))
    // A name has one id on every board, and may be on its way to several.
    const outboxId = item.kind === 'name' ? `${id}-${boardId(this.board)}` : id
    await this.#client.outbox.send({ ...message, id: outboxId, label, topic: this.channel.spec.topic })
    this.#refusedAt.delete(item.account)
    await this.channel.add([{ id, value: item }])
    this.resift()
  }

  /** Call it when the profile has changed. */
  resift(): void {
    const profile = this.#host.profile()
    if (this.#stopped || (this.board.space && !profile)) return
    this.#dropFutureItems()
    const items = [...this.channel.entries.values()].map(({ id, value, firstStored }) => ({
      ...value,
      id,
      seen: firstStored,
    }))
    const before = this.sifted.admitted.length
    this.sifted = sift(items, profile, (account) => this.#holds(account))
    // What came from the disk or an archive may be missing from the network, and the reader may not stay long.
    if (this.sifted.admitted.length > before) this.#republishing.soon(2000)
    this.channel.drop(this.sifted.excess)
    void this.channel.compact()
    this.#host.changed()
  }

  stop(): void {
    this.#stopped = true
    this.#reviewing.stop()
    this.#republishing.stop()
    this.#client.close(this.channel)
  }

  /** Nodes push an envelope with any stamp, so only a Store's stamp or this reader's clock can vouch for a date. */
  #dropFutureItems(): void {
    const now = this.#client.clock.now()
    const future = [...this.channel.entries.values()].filter(
      ({ value, firstStored = 0 }) => value.date > Math.max(now, firstStored) + clockToleranceMs,
    )
    this.channel.drop(future.map(({ id }) => id))
  }

  #holds(account: string): boolean | undefined {
    if (!this.board.space || this.#holders.has(account)) return true
    return this.#refusedAt.has(account) ? false : undefined
  }

  async #review(): Promise<void> {
    await this.add(this.#undecided.splice(0))
    await this.#readHoldings()
    this.resift()
  }

  async #readHoldings(): Promise<void> {
    const { space } = this.board
    const accounts = [...new Set([...this.channel.entries.values()].map(({ value }) => value.account))].filter(
      (account) => !this.#holds(account) && performance.now() - (this.#refusedAt.get(account) ?? -Infinity) > recheckMs,
    )
    if (!space || accounts.length === 0) return
    const answers = await readHoldings(
      space.chainId,
      accounts.map((holder) => ({ token: space.address, holder })),
    )
    this.problem = undefined
    answers.forEach((answer, index) => {
      if (!answer.known) this.problem = answer.cause
      else if (answer.value) this.#holders.add(accounts[index]!)
      else this.#refusedAt.set(accounts[index]!, performance.now())
    })
  }

  async #accept(envelopes: Envelope[]): Promise<Accepted<Item>[][]> {
    const payloads = await unwrapFromBoard(
      this.board,
      envelopes.map(({ payload }) => payload),
    )
    const accepted: Accepted<Item>[][] = []
    for (const [index, payload] of payloads.entries()) {
      accepted.push(await this.#verify(decodeBundle(payload), envelopes[index]!.timestamp))
    }
    return accepted
  }

  /** An item that is dated later than it was sent could never be replaced, and is refused. */
  async #verify(items: Item[], sentAt: number): Promise<Accepted<Item>[]> {
    const accepted: Accepted<Item>[] = []
    let pausedAt = performance.now()
    for (const item of items.filter(({ date }) => date <= sentAt + clockToleranceMs)) {
      const id = itemId(this.#client.options.appName, this.board, item)
      const held = this.channel.entries.get(id)?.value
      // Only a true copy may count as stored, or a forged one would stop the real one from being sent again.
      const verdict = held && isSameBytes(held, item) ? 'valid' : await this.#check(item)
      if (verdict === 'valid') accepted.push({ id, value: item })
      else if (verdict === 'unknown' && this.#undecided.length < mostUndecided) this.#undecided.push(item)
      if (performance.now() - pausedAt < sliceMs) continue
      await sleep(0)
      pausedAt = performance.now()
    }
    return accepted
  }
}

function isSameBytes(a: Item, b: Item): boolean {
  const [first, second] = [encodeBundle([a]), encodeBundle([b])]
  return first.length === second.length && first.every((byte, index) => byte === second[index])
}
