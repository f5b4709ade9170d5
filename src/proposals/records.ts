import * as v from 'valibot'
import type { RecordKind } from '../storage/record-kind.ts'
import { channelChunk } from '../waku/records.ts'

const ref = v.object({ chainId: v.number(), governor: v.string() })

export const records: RecordKind[] = [
  { keys: 'proposal/', schema: v.object({ ref }), backedUp: true },
  { keys: 'proposal-ballot/', schema: v.object({ ref, ballot: v.object({ voter: v.string() }) }), backedUp: true },
  { keys: /^log\/\/[^/]+\/waku-polling\/proposal-/, schema: channelChunk, backedUp: true },
]
