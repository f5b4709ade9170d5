import { startLoop } from '../../async/loop.ts'
import { boardFileName, type Board } from '../../community/protocol/board.ts'
import type { Profile } from '../../community/rules/profile.ts'
import { readBoardFile, writeBoardFile } from '../../community/sync/board-file.ts'
import { LiveBoard } from '../../community/sync/live-board.ts'
import type { Keeper, Running } from '../kind.ts'

export interface KeptBoard extends Running {
  live: LiveBoard
}

const writeDelayMs = 2000
const retryMs = 60_000

/** Keeps a board alive, and its file in the public folder up to date. A board with nothing on it gets no file. */
export function keepBoard(keeper: Keeper, board: Board, profile: () => Profile | undefined): KeptBoard {
  const file = boardFileName(board)
  /** The ids in the file. Absent until an earlier run's file has been taken in, which must not be overwritten first. */
  let written: string | undefined
  let sifted = false
  const live = new LiveBoard(keeper.client, board, {
    disk: keeper.disk,
    profile,
    changed() {
      sifted = true
      writing.soon(writeDelayMs)
    },
  })
  live.channel.background = true

  async function takeEarlierFile(): Promise<void> {
    const bytes = await keeper.readArchive(file)
    const items = bytes ? await readBoardFile(board, bytes) : []
    live.admit(items.map(({ account }) => account))
    await live.add(items)
    written = ''
    live.resift()
  }

  async function write(): Promise<void> {
    const items = live.lasting()
    const ids = items.map(({ id }) => id).join()
    if (!sifted || ids === written) return
    await keeper.writeArchive(file, await writeBoardFile(board, items))
    written = ids
    keeper.log.event('board-written', { file, items: items.length })
  }

  const writing = startLoop(async () => {
    await (written === undefined ? takeEarlierFile() : write()).catch((error: Error) =>
      keeper.log.change(file, 'board-unwritten', { file, cause: error.message }),
    )
    return retryMs
  })
  return {
    live,
    stop() {
      writing.stop()
      live.stop()
    },
  }
}
