import { startLoop } from '../../async/loop.ts'
import { siteConfig } from '../../config/site.ts'
import type { WakuClient } from '../../waku/client.ts'
import type { ArchiveReport } from '../archive/report.ts'
import type { PollLink, PollRef } from '../protocol/link.ts'
import { findPoll, verifiedLink } from './find-poll.ts'

const lookAgainMs = 60_000

/** Asks Waku and the site's archives for a short link's poll, and takes the first true copy. */
export function resolveLink(
  client: WakuClient,
  ref: PollRef,
  signal: AbortSignal,
  report: (reports: ArchiveReport[]) => void,
): Promise<PollLink> {
  const search = new AbortController()
  if (signal.aborted) search.abort()
  signal.addEventListener('abort', () => search.abort(), { once: true })
  const fromArchive = new Promise<PollLink>((resolve) => {
    if (!siteConfig().archives?.length || signal.aborted) return
    const looking = startLoop(async () => {
      const { poll, reports } = await (await import('../archive/lookup.ts')).lookInArchives(ref)
      const link = poll && (await verifiedLink(client.options.appName, ref, poll))
      if (link) resolve(link)
      else report(reports)
      return lookAgainMs
    })
    search.signal.addEventListener('abort', looking.stop)
  })
  return Promise.race([findPoll(client, ref, search.signal), fromArchive]).finally(() => search.abort())
}
