import * as v from 'valibot'
import type { RecordKind } from '../storage/record-kind.ts'
import { channelChunk } from '../waku/records.ts'

const declaration = v.object({ account: v.string(), date: v.number(), text: v.string(), signature: v.string() })

export const records: RecordKind[] = [
  { keys: /^log\/\/[^/]+\/waku-polling\/board-/, schema: channelChunk, backedUp: true },
  { keys: /^log\/\/[^/]+\/waku-polling\/private-board-/, schema: channelChunk, backedUp: true, isSecret: true },
  { keys: 'own-name/', schema: declaration, backedUp: true },
]
