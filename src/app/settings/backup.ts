import * as v from 'valibot'
import { decodeBackup, encodeBackup, type Backup } from '../../storage/backup/file.ts'
import { collectRecords } from '../../storage/backup/records.ts'
import { disk, secretDisk } from '../../storage/instances.ts'
import { askToPersist } from '../../storage/persist.ts'
import { download } from '../../ui/download.ts'
import { toLocalInput } from '../../ui/format/time.ts'
import { httpUrl } from '../../config/fields.ts'
import { networkSchema } from '../../config/network.ts'
import { recordKinds } from '../records.ts'
import { networkKey, restoreInto } from './restore.ts'
import { features } from '../features.ts'
import { useSettings } from './settings.ts'
import { theme } from './theme.ts'

/** A backup that has been decrypted, with what the user should know before any of it is taken. */
export interface Preview {
  backup: Backup
  polls: number
  ballots: number
  chats: number
  /** What its network settings would connect to. Absent if it has none, or they cannot be taken. */
  network?: string[]
}

const disks = { disk, secretDisk }

const overridesSchema = v.strictObject({
  version: v.literal(1),
  waku: v.optional(v.record(v.string(), v.unknown())),
  rpcs: v.optional(v.record(v.string(), v.pipe(v.array(httpUrl), v.minLength(1)))),
})

export async function saveBackup(passphrase: string): Promise<void> {
  const chosen = theme.value === 'light' || theme.value === 'dark' ? theme.value : undefined
  const file = await encodeBackup(
    { made: Date.now(), theme: chosen, records: await collectRecords(disks, recordKinds) },
    passphrase,
  )
  download(`hustings-${toLocalInput(Date.now()).slice(0, 10)}.backup`, 'application/octet-stream', [file])
}

async function networkOf({ records }: Backup): Promise<string[] | undefined> {
  const offered = records.filter(({ key }) => key === networkKey)
  const parsed = v.safeParse(overridesSchema, offered[0]?.value)
  if (offered.length !== 1 || offered[0]!.sealed || !parsed.success) return undefined
  if (disk !== secretDisk || (await disk.get(networkKey))) return undefined
  const { waku, rpcs = {} } = parsed.output
  const network = v.safeParse(networkSchema, { ...useSettings().config?.waku, ...waku })
  if (!network.success) return undefined
  const { peers, discovery, clusterId } = network.output
  const nodes = waku ? [...peers, ...(discovery ? ['Nodes found by discovery'] : []), `Waku cluster ${clusterId}`] : []
  const all = [...Object.values(rpcs).flat(), ...nodes]
  return all.length > 0 ? all : undefined
}

/** Changes nothing. */
export async function previewBackup(file: Blob, passphrase: string): Promise<Preview> {
  const backup = await decodeBackup(file, passphrase)
  const count = (pattern: RegExp): number =>
    new Set(backup.records.flatMap(({ key }) => pattern.exec(key)?.[0] ?? [])).size
  const counts = { polls: count(/^poll\/.*/), ballots: count(/^own-ballot\/.*/), chats: count(/^log\/chat\/\w+/) }
  return { backup, ...counts, network: await networkOf(backup) }
}

/** Gives how many records were new, and whether the page must be loaded again to show them. */
export async function restoreBackup(preview: Preview, network: boolean): Promise<{ added: number; reload: boolean }> {
  const added = await restoreInto(preview.backup.records, disks, network && !!preview.network)
  if (theme.value === 'system') theme.value = preview.backup.theme ?? 'system'
  void askToPersist()
  // On a path gateway a reload would lose the secrets again.
  const reload = added > 0 && disk === secretDisk
  if (added > 0 && !reload) await Promise.all(features.map(async (feature) => feature.restored?.()))
  return { added, reload }
}
