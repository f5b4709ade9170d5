import { proto_store } from '@waku/proto'
import { Journal } from './journal.ts'
import type { Envelope } from './message.ts'

/** Bounds are inclusive and in nanoseconds. An empty list sets no condition. */
export interface Selection {
  pubsubTopic?: string
  contentTopics: string[]
  hashes?: Uint8Array[]
  start?: bigint
  end?: bigint
  cursor?: { timestamp: bigint; hash: Uint8Array }
  forward: boolean
  /** Negative for no limit. */
  limit: number
}

export interface Row {
  hash: Uint8Array
  /** An encoded Store response that holds this message alone. Protobuf merges by concatenation, so a page is a copy. */
  entry: Uint8Array
}

interface Held extends Row {
  key: string
  time: bigint
  pubsubTopic: string
  topic: string
}

type Place = Pick<Held, 'time' | 'key'>

/** The first byte of a journal record. */
const kinds = { message: 0, deleteBefore: 1 }
const endOfTime = 2n ** 63n - 1n

const keyOf = (hash: Uint8Array): string => Buffer.from(hash).toString('hex')
const compare = (a: Place, b: Place): number =>
  a.time === b.time ? (a.key > b.key ? 1 : a.key < b.key ? -1 : 0) : a.time < b.time ? -1 : 1
const messageRecord = (entry: Uint8Array): Buffer => Buffer.concat([Uint8Array.of(kinds.message), entry])

/** The index of the first row that passes `test`, which every later row must pass too. */
function firstWhere(rows: Held[], test: (row: Held) => boolean): number {
  let [low, high] = [0, rows.length]
  while (low < high) {
    const middle = (low + high) >> 1
    if (test(rows[middle]!)) high = middle
    else low = middle + 1
  }
  return low
}

/**
 * The messages of one node, indexed in memory. With a file they last, and the node and the supervisor can both
 * have it open. It is not SQLite, because Node 20 has none and the package must install with no build step.
 */
export class Archive {
  readonly #journal?: Journal
  readonly #byHash = new Map<string, Held>()
  readonly #byTopic = new Map<string, Held[]>()
  readonly #all: Held[] = []

  constructor(file?: string) {
    if (file !== undefined) this.#journal = new Journal(file)
  }

  add(envelopes: Envelope[]): void {
    this.#write(
      envelopes.map(({ hash, message, pubsubTopic }) =>
        messageRecord(
          proto_store.StoreQueryResponse.encode({ messages: [{ messageHash: hash, message, pubsubTopic }] }),
        ),
      ),
    )
  }

  timeOf(hash: Uint8Array): bigint | undefined {
    this.#catchUp()
    return this.#byHash.get(keyOf(hash))?.time
  }

  /** Rows in the direction of travel, ordered by time and then by hash. */
  select({ pubsubTopic, contentTopics, hashes = [], start, end, cursor, forward, limit }: Selection): Row[] {
    this.#catchUp()
    const after = cursor && { time: cursor.timestamp, key: keyOf(cursor.hash) }
    const named = [...new Set(hashes.map(keyOf))].flatMap((key) => this.#byHash.get(key) ?? []).sort(compare)
    const ofTopics = [...new Set(contentTopics)].map((topic) => this.#byTopic.get(topic) ?? [])
    const most = limit < 0 ? Infinity : limit

    const found = (hashes.length ? [named] : ofTopics.length ? ofTopics : [this.#all]).flatMap((rows) => {
      const from = firstWhere(
        rows,
        (row) => row.time >= (start ?? row.time) && !(after && forward && compare(row, after) <= 0),
      )
      const to = firstWhere(
        rows,
        (row) => row.time > (end ?? row.time) || !!(after && !forward && compare(row, after) >= 0),
      )
      const page: Held[] = []
      for (let step = 0; step < to - from && page.length < most; step++) {
        const row = rows[forward ? from + step : to - 1 - step]!
        const onTopic = contentTopics.length === 0 || contentTopics.includes(row.topic)
        if (onTopic && row.pubsubTopic === (pubsubTopic ?? row.pubsubTopic)) page.push(row)
      }
      return page
    })
    return found.sort((a, b) => (forward ? compare(a, b) : compare(b, a))).slice(0, most)
  }

  /** Tells whether there was anything to delete. */
  deleteBefore(time: bigint): boolean {
    this.#catchUp()
    if ((this.#all[0]?.time ?? time) >= time) return false
    const record = Buffer.alloc(9, kinds.deleteBefore)
    record.writeBigInt64BE(time, 1)
    this.#write([record])
    return true
  }

  clear(): void {
    this.deleteBefore(endOfTime)
  }

  /** Frees the room of deleted messages. No other process may have the file open. */
  compact(): void {
    this.#catchUp()
    this.#journal?.rewrite(this.#all.map(({ entry }) => messageRecord(entry)))
  }

  close(): void {
    this.#journal?.close()
  }

  #write(records: Buffer[]): void {
    if (this.#journal) this.#journal.append(records)
    else for (const record of records) this.#apply(record)
  }

  #catchUp(): void {
    for (const record of this.#journal?.readNew() ?? []) this.#apply(record)
  }

  #apply(record: Buffer): void {
    if (record[0] === kinds.deleteBefore) return this.#forget(record.readBigInt64BE(1))
    const entry = record.subarray(1)
    const { messageHash: hash, message, pubsubTopic = '' } = proto_store.StoreQueryResponse.decode(entry).messages[0]!
    const key = keyOf(hash!)
    if (this.#byHash.has(key)) return
    const row = { hash: hash!, entry, key, time: message!.timestamp ?? 0n, pubsubTopic, topic: message!.contentTopic }
    this.#byHash.set(key, row)
    if (!this.#byTopic.has(row.topic)) this.#byTopic.set(row.topic, [])
    for (const rows of [this.#all, this.#byTopic.get(row.topic)!]) {
      rows.splice(
        firstWhere(rows, (other) => compare(other, row) > 0),
        0,
        row,
      )
    }
  }

  #forget(time: bigint): void {
    const takeOld = (rows: Held[]): Held[] =>
      rows.splice(
        0,
        firstWhere(rows, (row) => row.time >= time),
      )
    const old = takeOld(this.#all)
    for (const { key } of old) this.#byHash.delete(key)
    for (const topic of new Set(old.map((row) => row.topic))) takeOld(this.#byTopic.get(topic)!)
  }
}
