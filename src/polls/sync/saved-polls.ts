import type { Disk } from '../../storage/disk.ts'
import { deleteChannel } from '../../waku/channel/saved-channel.ts'
import type { PollLink } from '../protocol/link.ts'
import { pollTopic } from '../protocol/topic.ts'

/** Deletes all that the disk holds of a poll. Its `LivePoll`, if it has one, must have been discarded first. */
export async function forgetPoll(disk: Disk, link: PollLink): Promise<void> {
  const { id } = link
  await disk.remove([`last-count/${id}`])
  await deleteChannel(disk, pollTopic(link))
  for (const prefix of [
    `log/power/${id}/`,
    `log/vouched/${id}/`,
    `log/unsealed/${id}/`,
    `block/${id}/`,
    `own-ballot/${id}/`,
  ]) {
    await disk.remove((await disk.list(prefix)).map(([key]) => key))
  }
  await disk.remove([`poll/${id}`, `poll-use/${id}`])
}
