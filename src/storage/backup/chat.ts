import type { Backup } from './file.ts'
import type { Disk } from '../disk.ts'
import { openVault, type Vault } from '../vault.ts'

/** What a backup has to know of chat's records. */

/** The record that lists which of an account's chat keys another browser may hold too. */
export const copiedKeysName = (folder: string): string => `progress/${folder}/copied`

/** An account's drafts, preferences and compared codes lie together in one record. */
export const isMarks = (key: string): boolean => /^chat\/\w+\/marks$/.test(key)

/** The held marks with the offered ones that they lack, sealed. Gives nothing if they lack none. */
export async function mergeMarks(vault: Vault, held: unknown, offered: unknown): Promise<unknown> {
  const own = await vault.open<object>(held).catch(() => ({}))
  const merged = { ...Object(offered), ...own }
  return Object.keys(merged).length > Object.keys(own).length ? vault.close(merged) : undefined
}

/** Notes the chat keys among records that are leaving this browser, or have come into it. */
export async function noteCopiedKeys(records: Backup['records'], disk: Disk): Promise<void> {
  const vault = openVault(disk)
  for (const { key, value } of records) {
    const folder = /^log\/(chat\/\w+)\/journal#/.exec(key)?.[1]
    if (!folder) continue
    const keys = (value as { id: string; type?: unknown }[]).filter(({ type }) => type === 'secret').map(({ id }) => id)
    if (keys.length === 0) continue
    const name = copiedKeysName(folder)
    const known = await vault.open<string[]>(await disk.get(name)).catch(() => [])
    await disk.put(name, await vault.close([...new Set([...known, ...keys])]))
  }
}
