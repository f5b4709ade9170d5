import type { ReadResult } from '../../chain/rpc/read-result.ts'
import type { Entry } from '../../waku/channel/channel.ts'
import type { Result } from '../rules/result.ts'
import type { LivePoll } from './live-poll.ts'

/** One moment of a watched poll, for a page. A new object means that something has changed. */
export interface PollView {
  result: Result
  authorVerified?: ReadResult<boolean>
  snapshot?: ReadResult<{ time: number }>
  /** Messages on the topic that were no ballots of this poll. */
  dropped: number
  /** Absent while it is being read. */
  powerOf(account: string): ReadResult<bigint> | undefined
  entry(id: string): Entry<unknown> | undefined
}

export function viewOf({ shown: result, authorVerified, chainReads, channel }: LivePoll): PollView {
  const { snapshot } = chainReads
  return {
    result,
    authorVerified,
    snapshot,
    dropped: channel.history.dropped,
    powerOf: (account) => (snapshot?.known === false ? snapshot : chainReads.power.get(account)),
    entry: (id) => channel.entries.get(id),
  }
}
