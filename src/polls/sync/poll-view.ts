import type { Reading } from '../../chain/rpc/read-result.ts'
import type { Entry } from '../../waku/channel/channel.ts'
import type { Result } from '../rules/result.ts'
import type { PollWatch } from './live-poll.ts'

/** One moment of a watched poll, for a page. A new object means that something has changed. */
export interface PollView {
  result: Result
  genuine?: Reading<boolean>
  snapshot?: Reading<{ time: number }>
  /** Messages on the topic that were no ballots of this poll. */
  dropped: number
  /** Absent while it is being read. */
  powerOf(account: string): Reading<bigint> | undefined
  entry(id: string): Entry<unknown> | undefined
}

export function viewOf({ shown: result, genuine, facts, channel }: PollWatch): PollView {
  const { snapshot } = facts
  return {
    result,
    genuine,
    snapshot,
    dropped: channel.history.dropped,
    powerOf: (account) => (snapshot?.known === false ? snapshot : facts.power.get(account)),
    entry: (id) => channel.entries.get(id),
  }
}
