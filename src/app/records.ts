import * as v from 'valibot'
import { records as chatRecords } from '../chat/records.ts'
import { records as communityRecords } from '../community/records.ts'
import { records as pollRecords } from '../polls/records.ts'
import { records as proposalRecords } from '../proposals/records.ts'
import type { RecordKind } from '../storage/record-kind.ts'
import { vaultPrefix } from '../storage/vault.ts'
import { records as tokenRecords } from '../tokens/records.ts'
import { records as wakuRecords } from '../waku/records.ts'

/** Every kind of record in the database. A browser test fails if a page has stored a key that is not among them. */
export const recordKinds: RecordKind[] = [
  ...pollRecords,
  ...proposalRecords,
  ...tokenRecords,
  ...chatRecords,
  ...communityRecords,
  ...wakuRecords,
  { keys: 'token/', schema: v.object({ chainId: v.number(), address: v.string() }), backedUp: true },
  { keys: 'settings/network', backedUp: true, isSecret: true },
  // The vault's key cannot be exported.
  { keys: vaultPrefix, backedUp: false },
  // A form must not fill itself in from a file.
  { keys: 'draft/', backedUp: false },
]
