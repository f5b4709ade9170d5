import { DatabaseSync, type SQLInputValue, type StatementSync } from 'node:sqlite'
import { proto_store } from '@waku/proto'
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

const schema = `
  PRAGMA busy_timeout = 60000;
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = OFF;
  PRAGMA cache_size = -32000;
  CREATE TABLE IF NOT EXISTS messages (hash BLOB NOT NULL, time INTEGER, pubsub TEXT, topic TEXT, entry BLOB);
  CREATE UNIQUE INDEX IF NOT EXISTS by_hash ON messages (hash);
  CREATE INDEX IF NOT EXISTS by_topic ON messages (topic, time, hash);
  CREATE INDEX IF NOT EXISTS by_time ON messages (time, hash);`

/** The messages of one node, in SQLite. The node and the supervisor may have the same file open. */
export class Archive {
  readonly #db: DatabaseSync
  readonly #statements = new Map<string, StatementSync>()

  constructor(file: string) {
    this.#db = new DatabaseSync(file)
    this.#db.exec(schema)
  }

  add(envelopes: Envelope[]): void {
    const insert = this.#prepare('INSERT OR IGNORE INTO messages VALUES (?, ?, ?, ?, ?)')
    this.#db.exec('BEGIN IMMEDIATE')
    try {
      for (const { hash, message, pubsubTopic } of envelopes) {
        const entry = proto_store.StoreQueryResponse.encode({ messages: [{ messageHash: hash, message, pubsubTopic }] })
        insert.run(hash, message.timestamp, pubsubTopic, message.contentTopic, entry)
      }
    } finally {
      this.#db.exec('COMMIT')
    }
  }

  timeOf(hash: Uint8Array): bigint | undefined {
    const statement = this.#prepare('SELECT time FROM messages WHERE hash = ?')
    statement.setReadBigInts(true)
    return statement.get(hash)?.time as bigint | undefined
  }

  /** Rows in the direction of travel, ordered by time and then by hash. */
  select({ pubsubTopic, contentTopics, hashes = [], start, end, cursor, forward, limit }: Selection): Row[] {
    const conditions = ['1']
    let values: SQLInputValue[] = []
    const where = (condition: string, given: SQLInputValue[]): void => {
      conditions.push(condition)
      values = values.concat(given)
    }
    const marks = (list: unknown[]): string => list.map(() => '?').join()
    if (pubsubTopic !== undefined) where('pubsub = ?', [pubsubTopic])
    if (contentTopics.length) where(`topic IN (${marks(contentTopics)})`, contentTopics)
    if (hashes.length) where(`hash IN (${marks(hashes)})`, hashes)
    // SQLite seeks by one bound a side, so the cursor has to tighten that bound or late pages would scan.
    if (cursor && forward && (start === undefined || cursor.timestamp >= start)) {
      where('(time, hash) > (?, ?)', [cursor.timestamp, cursor.hash])
    } else if (start !== undefined) where('time >= ?', [start])
    if (cursor && !forward && (end === undefined || cursor.timestamp <= end)) {
      where('(time, hash) < (?, ?)', [cursor.timestamp, cursor.hash])
    } else if (end !== undefined) where('time <= ?', [end])

    const index = hashes.length ? 'by_hash' : contentTopics.length ? 'by_topic' : 'by_time'
    const order = forward ? 'time, hash' : 'time DESC, hash DESC'
    const sql = `SELECT hash, entry FROM messages INDEXED BY ${index} WHERE ${conditions.join(' AND ')} ORDER BY ${order} LIMIT ?`
    return this.#prepare(sql).all(...values, limit) as unknown as Row[]
  }

  deleteBefore(time: bigint): void {
    // Looking first spares the write lock, which the supervisor may hold.
    if (!this.#prepare('SELECT 1 FROM messages WHERE time < ? LIMIT 1').get(time)) return
    this.#prepare('DELETE FROM messages WHERE time < ?').run(time)
  }

  clear(): void {
    this.#db.exec('DELETE FROM messages')
  }

  close(): void {
    this.#db.close()
  }

  #prepare(sql: string): StatementSync {
    if (this.#statements.size > 200) this.#statements.clear()
    const statement = this.#statements.get(sql) ?? this.#db.prepare(sql)
    this.#statements.set(sql, statement)
    return statement
  }
}
