import * as v from 'valibot'
import type { RecordKind } from '../storage/record-kind.ts'

const outboxItem = v.object({
  id: v.string(),
  label: v.string(),
  topic: v.string(),
  state: v.string(),
  created: v.number(),
})

/** One chunk of a channel's verified messages. Each feature declares the logs of its own channels. */
export const channelChunk = v.array(v.object({ id: v.string() }))

export const records: RecordKind[] = [
  {
    keys: 'outbox/',
    schema: v.object({
      ...outboxItem.entries,
      payload: v.instance(Uint8Array),
      hashes: v.array(v.string()),
      attempts: v.number(),
    }),
    backedUp: true,
    replacedBy: (key) => key.replace(/^outbox\//, 'outbox-finished/'),
  },
  { keys: 'outbox-finished/', schema: outboxItem, backedUp: true },
  { keys: 'settings/shard-key', schema: v.pipe(v.string(), v.regex(/^[0-9a-f]{64}$/)), backedUp: true, isSecret: true },
  // How far each node has been read is true only of the disk that it lies on.
  { keys: 'progress/', backedUp: false },
]
