import * as v from 'valibot'
import type { RecordKind } from '../storage/record-kind.ts'
import { channelChunk } from '../waku/records.ts'
import { noteCopiedKeys } from './sync/copied-keys.ts'

/** Adds the restored preferences that this browser lacks. Its own win. */
function mergePreferences(held: unknown, restored: unknown): unknown {
  const merged = { ...Object(restored), ...Object(held) }
  return Object.keys(merged).length > Object.keys(Object(held)).length ? merged : undefined
}

const secret = { backedUp: true, isSecret: true }

export const records: RecordKind[] = [
  // Daily keys and sender keys must not outlive this disk. The first release also leaves `progress/` out of backups.
  { keys: /^progress\/chat\/\w+\/device$/, backedUp: false, isSecret: true },
  // An account's drafts, preferences and compared codes lie together in one record.
  { ...secret, keys: /^chat\/\w+\/marks$/, schema: v.record(v.string(), v.string()), merge: mergePreferences },
  {
    ...secret,
    keys: 'log/chat/',
    schema: channelChunk,
    onCopied: noteCopiedKeys,
  },
]
