import * as v from 'valibot'
import { isMarks, mergeMarks, noteCopiedKeys } from './chat.ts'
import { BackupError, type Backup } from './file.ts'
import type { Disk } from '../disk.ts'
import { isSealed, openVault, vaultPrefix } from '../vault.ts'

/** The same disk twice, except on a path gateway, where `secretDisk` is in memory. */
export interface Disks {
  disk: Disk
  secretDisk: Disk
}

type Records = Backup['records']

export const networkKey = 'settings/network'

/**
 * The vault's key cannot leave, progress is true only of the disk that it lies on, a form must not fill itself in from
 * a file, and the rest is worked out again.
 */
const staysBehind = (key: string): boolean =>
  [vaultPrefix, 'progress/', 'draft/', 'block/', 'last-count/'].some((one) => key.startsWith(one))

const bytes = v.instance(Uint8Array)
const letter = v.object({
  id: v.string(),
  label: v.string(),
  topic: v.string(),
  state: v.string(),
  created: v.number(),
})
const poll = v.object({ id: v.string(), poll: v.object({ question: v.string(), answers: v.array(v.string()) }) })

/** What the page reads at every start. A record of another shape there would break it for good. */
const shapes: [prefix: string, v.GenericSchema][] = [
  ['outbox/', v.object({ ...letter.entries, payload: bytes, hashes: v.array(v.string()), attempts: v.number() })],
  ['outbox-finished/', letter],
  ['log/', v.array(v.object({ id: v.string() }))],
  ['poll/', poll],
  ['own-ballot/', v.object({ ballot: v.object({ voter: v.string() }) })],
  ['token/', v.object({ chainId: v.number(), address: v.string() })],
]

function isSound({ key, value }: Records[number]): boolean {
  if (isMarks(key)) return v.is(v.record(v.string(), v.string()), value)
  const shape = shapes.find(([prefix]) => key.startsWith(prefix))?.[1]
  return shape ? v.is(shape, value) : value !== undefined && value !== null
}

/** Tells the records that no other site may read or write. A poll is private unless the records show otherwise. */
function secretsAmong(records: Records): (record: Records[number]) => boolean {
  const isPublic = ({ key, value }: Records[number]): boolean => key.startsWith('poll/') && !Object(value).key
  const publicPolls = new Set(records.filter(isPublic).map(({ key }) => key.slice('poll/0x'.length)))
  return ({ key, sealed }) => {
    const pollName = /^(?:poll\/|own-ballot\/|log\/.*\/poll-)(?:0x)?([^/]*)/.exec(key)?.[1]
    return sealed || /^(log\/)?(chat|settings)\//.test(key) || (pollName !== undefined && !publicPolls.has(pollName))
  }
}

async function readAll(disk: Disk): Promise<Records> {
  const vault = openVault(disk)
  const records: Records = []
  for (const [key, stored] of await disk.list('')) {
    if (staysBehind(key)) continue
    const sealed = isSealed(stored)
    // What this browser can no longer open is of no use to another.
    const value = sealed ? await vault.open(stored).catch(() => undefined) : stored
    const record = { key, value, sealed }
    if (isSound(record)) records.push(record)
  }
  return records
}

/** Everything that this browser keeps, whichever feature wrote it. Its chat keys count as copied from now on. */
export async function collectRecords({ disk, secretDisk }: Disks): Promise<Records> {
  const secrets = await readAll(secretDisk)
  await noteCopiedKeys(secrets, secretDisk)
  if (disk === secretDisk) return secrets
  const records = await readAll(disk)
  // Hustings puts no secret on a shared disk, so any that is there was planted by another site.
  const isSecret = secretsAmong(records)
  return [...records.filter((record) => !isSecret(record)), ...secrets]
}

/**
 * Adds the records that this browser lacks, all of them or none, and gives their number. Logs are sets of chunks,
 * so this merges them; chat's marks are merged by name. Network settings are taken only if `network` says so.
 */
export async function restoreRecords(records: Records, { disk, secretDisk }: Disks, network = false): Promise<number> {
  if (!records.every(isSound)) throw new BackupError('damaged')
  const isSecret = secretsAmong(records)
  const vault = openVault(secretDisk)
  const writes = new Map<string, { place: Disk; value: unknown; before?: unknown }>()
  for (const record of records) {
    const { key, value, sealed } = record
    if (staysBehind(key) || (key.startsWith('settings/') && !(network && key === networkKey))) continue
    const place = isSecret(record) ? secretDisk : disk
    const before = isMarks(key) ? await place.get(key) : undefined
    if (before !== undefined) {
      const merged = await mergeMarks(vault, before, value)
      if (merged) writes.set(key, { place, value: merged, before })
      continue
    }
    const held = [key, key.replace(/^outbox\//, 'outbox-finished/')]
    if ((await Promise.all([...new Set(held)].map((one) => place.get(one)))).some((one) => one !== undefined)) continue
    writes.set(key, { place, value: sealed ? await vault.close(value) : value })
  }

  const written: string[] = []
  for (const [key, { place, value }] of writes) {
    written.push(key)
    if ((await place.put(key, value)) || place !== disk) continue
    const added = written.filter((name) => writes.get(name)!.before === undefined)
    for (const one of [disk, secretDisk]) await one.remove(added.filter((name) => writes.get(name)!.place === one))
    for (const [name, { place, before }] of writes) if (before !== undefined) await place.put(name, before)
    throw new BackupError('no-room')
  }
  await noteCopiedKeys(records, secretDisk)
  return written.length
}
