import { siteConfig } from '../../config/site.ts'
import type { PollLink } from '../../polls/exports/rules.ts'
import type { Disk } from '../../storage/disk.ts'
import { deleteChannel } from '../../waku/channel/saved-channel.ts'
import { boardTopic, pollBoard } from '../protocol/board.ts'

export function deletePollThread(disk: Disk, link: PollLink): Promise<void> {
  return deleteChannel(disk, boardTopic(siteConfig().appName, pollBoard(link)))
}
