import { memoryDisk } from '../../storage/disk.ts'
import type { WakuClient } from '../../waku/client.ts'
import type { PollLink } from '../protocol/link.ts'
import { LivePoll } from '../sync/live-poll.ts'

export { usePolls } from '../store.ts'

/** Reports whose ballots count in a poll, without following or saving it. Gives the function that stops. */
export function watchVoters(client: WakuClient, link: PollLink, report: (voters: string[]) => void): () => void {
  const live = new LivePoll(client, link, memoryDisk(), () =>
    report(live.shown.counted.map(({ entry }) => entry.value.voter)),
  )
  return () => live.stop()
}
