import type { GenericSchema } from 'valibot'
import type { Disk } from './disk.ts'

/** A record as a backup carries it. `sealed` says that it is encrypted when it lies on a disk. */
export interface StoredRecord {
  key: string
  value: unknown
  sealed: boolean
}

/** One kind of record in the database. Whoever writes a kind declares it in their `records.ts`. */
export interface RecordKind {
  /** The keys of this kind: a prefix, or a pattern. Where several kinds match, the first one declared applies. */
  keys: string | RegExp
  /** What a value must look like, once decrypted. A malformed record that is read at every start would break the page. */
  schema?: GenericSchema
  backedUp: boolean
  /** Whether other sites must not read or write it. A function decides for each key, from all the records at hand. */
  isSecret?: boolean | ((records: StoredRecord[]) => (key: string) => boolean)
  /** Joins a restored value with the one that is held. Gives nothing if the restored one adds nothing. */
  merge?(held: unknown, restored: unknown): unknown
  /** The key of a record that makes this one obsolete. */
  replacedBy?(key: string): string
  /** Runs on the records of this kind that have gone into a backup, or have come out of one. */
  onCopied?(records: StoredRecord[], secretDisk: Disk): Promise<void>
}

export function kindOf(kinds: RecordKind[], key: string): RecordKind | undefined {
  return kinds.find(({ keys }) => (typeof keys === 'string' ? key.startsWith(keys) : keys.test(key)))
}
