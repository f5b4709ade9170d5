import * as v from 'valibot'
import type { RecordKind, StoredRecord } from '../storage/record-kind.ts'
import { channelChunk } from '../waku/records.ts'

const link = v.object({ id: v.string(), poll: v.object({ question: v.string(), answers: v.array(v.string()) }) })

/** A poll is private unless the records show otherwise. */
function isOfPrivatePoll(records: StoredRecord[]): (key: string) => boolean {
  const publicLinks = records.filter(({ key, value }) => key.startsWith('poll/') && !Object(value).key)
  const publicIds = new Set(publicLinks.map(({ key }) => key.slice('poll/0x'.length)))
  return (key) => !publicIds.has(/(?:\/0x|\/poll-)([0-9a-f]+)/.exec(key)?.[1] ?? '')
}

const ofPoll = { backedUp: true, isSecret: isOfPrivatePoll }

export const records: RecordKind[] = [
  { ...ofPoll, keys: 'poll/', schema: link },
  { ...ofPoll, keys: 'poll-use/', schema: v.object({ opened: v.number(), tookPart: v.boolean() }) },
  {
    ...ofPoll,
    keys: 'own-ballot/',
    schema: v.object({ ballot: v.object({ voter: v.string() }) }),
  },
  { ...ofPoll, keys: /^log\/\/[^/]+\/waku-polling\/poll-/, schema: channelChunk },
  { keys: /^log\/\/[^/]+\/waku-polling\/timed-polls-init\//, schema: channelChunk, backedUp: true },
  // With the chain's answers in the backup, a restored poll needs no archive RPC.
  { ...ofPoll, keys: 'log/power/', schema: v.array(v.tuple([v.string(), v.bigint()])) },
  { ...ofPoll, keys: 'log/vouched/', schema: v.array(v.tuple([v.string(), v.boolean()])) },
  // These are worked out again.
  { keys: 'log/unsealed/', backedUp: false },
  { keys: 'block/', backedUp: false },
  { keys: 'last-count/', backedUp: false },
]
