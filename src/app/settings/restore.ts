import { restoreRecords, type Disks } from '../../storage/backup/records.ts'
import type { StoredRecord } from '../../storage/record-kind.ts'
import { recordKinds } from '../records.ts'

export const networkKey = 'settings/network'

/** Network settings name the nodes and RPCs that the page trusts, so a backup's are taken only if the user asks for them. */
export function restoreInto(records: StoredRecord[], disks: Disks, takeNetwork = false): Promise<number> {
  const wanted = records.filter(({ key }) => takeNetwork || key !== networkKey)
  return restoreRecords(wanted, disks, recordKinds)
}
