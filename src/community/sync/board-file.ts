import { siteConfig } from '../../config/site.ts'
import { download } from '../../polls/exports/rules.ts'
import { packBySize } from '../../waku/channel/pack.ts'
import { boardFileName, unwrapFromBoard, wrapForBoard, type Board } from '../protocol/board.ts'
import type { Item } from '../protocol/items.ts'
import { decodeBundle, encodeBundle } from '../protocol/wire.ts'

const maxFileBytes = 8 * 2 ** 20
/** For padding and encryption. */
const framingBytes = 2000

export const sizeOf = (item: Item): number => encodeBundle([item]).length

/** Takes items oldest first. If they do not fit, the oldest are left out. */
export async function writeBoardFile(board: Board, items: Item[]): Promise<Uint8Array> {
  const [newest = []] = packBySize(items.toReversed(), sizeOf, maxFileBytes - framingBytes)
  return (await wrapForBoard(board, encodeBundle(newest.toReversed()))).payload
}

/** Checks no signature. A damaged file gives what can be read of it. */
export async function readBoardFile(board: Board, bytes: Uint8Array): Promise<Item[]> {
  return (await unwrapFromBoard(board, [bytes])).flatMap(decodeBundle)
}

/** What the archives of `config.json` hold of a board. One that is down, or has no such file, gives nothing. */
export async function readArchives(board: Board): Promise<Item[]> {
  const read = async (folder: string): Promise<Item[]> => {
    const bytes = await download(folder.replace(/\/?$/, '/') + boardFileName(board), maxFileBytes)
    return bytes ? readBoardFile(board, bytes) : []
  }
  const folders = [...new Set(siteConfig().archives)]
  return (await Promise.all(folders.map((folder) => read(folder).catch(() => [])))).flat()
}
