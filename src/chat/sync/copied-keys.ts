import type { Disk } from '../../storage/disk.ts'
import type { StoredRecord } from '../../storage/record-kind.ts'
import { openVault } from '../../storage/vault.ts'

/** The record that lists which of an account's chat keys have gone into a backup, or come out of one. */
export const copiedKeysName = (folder: string): string => `progress/${folder}/copied`

/** Notes the chat keys among records that are leaving this browser, or have come into it. */
export async function noteCopiedKeys(records: StoredRecord[], disk: Disk): Promise<void> {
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
