import type { ReadResult } from '../../chain/rpc/read-result.ts'
import type { Entry } from '../../waku/channel/channel.ts'
import type { ArchiveReport } from '../archive/report.ts'
import type { BallotEntry } from '../rules/eligibility.ts'
import type { Result } from '../rules/result.ts'
import type { LivePoll } from './live-poll.ts'
import type { BlockTimes } from '../../chain/power/snapshot.ts'

/** One moment of a watched poll, for a page. A new object means that something has changed. */
export interface PollView {
  result: Result
  authorVerified?: ReadResult<boolean>
  snapshot?: ReadResult<BlockTimes>
  /** Messages on the topic that were no ballots of this poll. */
  dropped: number
  /** How many entries that did not count were discarded in this visit, to save room. */
  discarded: number
  /** Why the last look for a second RPC's word on power came to nothing. */
  powerUnconfirmed?: string
  archiveReports: ArchiveReport[]
  /** Absent while it is being read. */
  powerOf(account: string): ReadResult<bigint> | undefined
  /** The account's ballot that counts. */
  countedOf(account: string): BallotEntry | undefined
  entry(id: string): Entry<unknown> | undefined
}

export function viewOf(live: LivePoll): PollView {
  const { shown: result, authorVerified, chainReads, channel, discarded, archiveReports } = live
  const { snapshot } = chainReads
  return {
    result,
    authorVerified,
    snapshot,
    dropped: channel.history.dropped,
    discarded,
    powerUnconfirmed: chainReads.unconfirmed,
    archiveReports,
    powerOf: (account) => (snapshot?.known === false ? snapshot : chainReads.power.get(account)),
    countedOf: (account) => live.countedOf(account),
    entry: (id) => channel.entries.get(id),
  }
}
