import * as v from 'valibot'
import type { Disk } from '../disk.ts'
import { kindOf, type RecordKind, type StoredRecord } from '../record-kind.ts'
import { isSealed, openVault, type Vault } from '../vault.ts'
import { BackupError } from './file.ts'

/** The same disk twice, except on a path gateway, where `secretDisk` is in memory. */
export interface Disks {
  disk: Disk
  secretDisk: Disk
}

interface Write {
  place: Disk
  value: unknown
  /** What the key held before, for a record that was merged. */
  before?: unknown
}

/** A record of no known kind comes from a later release. It travels, so that nothing is lost. */
function travels(kinds: RecordKind[], key: string): boolean {
  return kindOf(kinds, key)?.backedUp ?? true
}

function isWellFormed(kinds: RecordKind[], { key, value }: StoredRecord): boolean {
  const schema = kindOf(kinds, key)?.schema
  return schema ? v.is(schema, value) : value !== undefined && value !== null
}

/** Gives a test for the records that no other site may read or write. */
function secretsAmong(records: StoredRecord[], kinds: RecordKind[]): (record: StoredRecord) => boolean {
  const tests = new Map(
    kinds.map((kind) => {
      const { isSecret = false } = kind
      return [kind, typeof isSecret === 'function' ? isSecret(records) : () => isSecret]
    }),
  )
  return ({ key, sealed }) => {
    const kind = kindOf(kinds, key)
    return sealed || (kind !== undefined && tests.get(kind)!(key))
  }
}

async function readAll(disk: Disk, kinds: RecordKind[]): Promise<StoredRecord[]> {
  const vault = openVault(disk)
  const records: StoredRecord[] = []
  for (const [key, stored] of await disk.list('')) {
    if (!travels(kinds, key)) continue
    const sealed = isSealed(stored)
    // What this browser can no longer open is of no use to another.
    const value = sealed ? await vault.open(stored).catch(() => undefined) : stored
    const record = { key, value, sealed }
    if (isWellFormed(kinds, record)) records.push(record)
  }
  return records
}

async function reportCopied(records: StoredRecord[], kinds: RecordKind[], secretDisk: Disk): Promise<void> {
  for (const kind of kinds) {
    await kind.onCopied?.(
      records.filter(({ key }) => kindOf(kinds, key) === kind),
      secretDisk,
    )
  }
}

/** Everything that this browser keeps and that belongs in a backup. */
export async function collectRecords({ disk, secretDisk }: Disks, kinds: RecordKind[]): Promise<StoredRecord[]> {
  const secrets = await readAll(secretDisk, kinds)
  await reportCopied(secrets, kinds, secretDisk)
  if (disk === secretDisk) return secrets
  const records = await readAll(disk, kinds)
  // Hustings puts no secret on a shared disk, so any that is there was planted by another site.
  const isSecret = secretsAmong(records, kinds)
  return [...records.filter((record) => !isSecret(record)), ...secrets]
}

/** What restoring one record would write. Gives nothing if this browser already has all that the record says. */
async function planWrite(
  { key, value, sealed }: StoredRecord,
  kind: RecordKind | undefined,
  place: Disk,
  vault: Vault,
): Promise<Write | undefined> {
  const before = await place.get(key)
  if (before === undefined) {
    if (kind?.replacedBy && (await place.get(kind.replacedBy(key))) !== undefined) return undefined
    return { place, value: sealed ? await vault.close(value) : value }
  }
  if (!kind?.merge) return undefined
  const held = isSealed(before) ? await vault.open(before).catch(() => undefined) : before
  const merged = kind.merge(held, value)
  if (merged === undefined) return undefined
  return { place, value: isSealed(before) ? await vault.close(merged) : merged, before }
}

async function undo(written: [string, Write][]): Promise<void> {
  // Removing comes first, because it makes the room that putting back may need.
  for (const [key, { place, before }] of written) if (before === undefined) await place.remove([key])
  for (const [key, { place, before }] of written) if (before !== undefined) await place.put(key, before)
}

/**
 * Adds the records that this browser lacks, all of them or none, and gives their number. A log is a set of chunks, so
 * this merges logs too.
 */
export async function restoreRecords(
  records: StoredRecord[],
  { disk, secretDisk }: Disks,
  kinds: RecordKind[],
): Promise<number> {
  if (!records.every((record) => isWellFormed(kinds, record))) throw new BackupError('damaged')
  const isSecret = secretsAmong(records, kinds)
  const vault = openVault(secretDisk)
  const writes = new Map<string, Write>()
  for (const record of records.filter(({ key }) => travels(kinds, key))) {
    const write = await planWrite(record, kindOf(kinds, record.key), isSecret(record) ? secretDisk : disk, vault)
    if (write) writes.set(record.key, write)
  }

  const written: [string, Write][] = []
  for (const [key, write] of writes) {
    written.push([key, write])
    const saved = await write.place.put(key, write.value)
    // A disk in memory never reports a value as saved.
    if (saved || write.place !== disk) continue
    await undo(written)
    throw new BackupError('no-room')
  }
  await reportCopied(records, kinds, secretDisk)
  return written.length
}
