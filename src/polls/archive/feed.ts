import { startLoop, type Loop } from '../../async/loop.ts'
import { siteConfig } from '../../config/site.ts'
import type { PollRef } from '../protocol/link.ts'
import type { PollMessage } from '../protocol/wire.ts'
import type { ArchiveReport } from './report.ts'

export interface FeedHost {
  /** Whether the network has been read, and has not given the poll's whole history. */
  lacksHistory(): boolean
  /** Whether the result is complete as it stands. */
  isComplete(): boolean
  addEvidence(messages: Partial<PollMessage>[]): Promise<void>
  report(reports: ArchiveReport[]): void
}

const lookAgainMs = 120_000

/**
 * Looks in the archives once a poll turns out to lack history, and again for as long as its result is incomplete.
 * The code that reads a file is loaded only then.
 */
export function feedFromArchives(ref: PollRef, host: FeedHost): Loop {
  let looked = false
  return startLoop(async () => {
    if (!siteConfig().archives?.length) return lookAgainMs
    if (!host.lacksHistory() || (looked && host.isComplete())) return 500
    const { messages, reports } = await (await import('./lookup.ts')).lookInArchives(ref)
    await host.addEvidence(messages)
    host.report(reports)
    looked = true
    return lookAgainMs
  })
}
