import type { PollLink } from '../../polls/exports/rules.ts'
import type { Disk } from '../../storage/disk.ts'
import { deleteChannel } from '../../waku/channel/saved-channel.ts'
import { useWakuClient } from '../../waku/page-client.ts'
import { boardTopic, pollBoard } from '../protocol/board.ts'

export function deletePollThread(disk: Disk, link: PollLink): Promise<void> {
  return deleteChannel(disk, boardTopic(useWakuClient().options.appName, pollBoard(link)))
}
