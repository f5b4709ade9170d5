import { createHash } from 'node:crypto'
import { readToken } from '../../chain/token/token.ts'
import { checkArchiveFile } from '../../polls/archive/check.ts'
import { archiveName, readArchiveFile, writeArchiveFile } from '../../polls/archive/file.ts'
import { ArchiveError } from '../../polls/archive/report.ts'
import { toResultFile, writeResultFile, type ResultFile } from '../../polls/export/result-file.ts'
import type { PollRef } from '../../polls/protocol/link.ts'
import type { LivePoll } from '../../polls/sync/live-poll.ts'
import { viewOf } from '../../polls/sync/poll-view.ts'
import type { Keeper } from '../kind.ts'

/** The file that an earlier run left in the public folder, unless it has been damaged since. */
export async function readEarlierFile({ readArchive, log }: Keeper, ref: PollRef): Promise<ResultFile | undefined> {
  const name = archiveName(ref)
  const bytes = await readArchive(name)
  if (!bytes) return undefined
  try {
    const file = await readArchiveFile(ref, bytes)
    await checkArchiveFile(file)
    return file
  } catch (error) {
    if (!(error instanceof ArchiveError)) throw error
    log.change(name, 'file-refused', { file: name, problem: error.problem })
    return undefined
  }
}

const isFinal = ({ phase, complete }: ResultFile): boolean => phase !== 'open' && complete

/**
 * Gives the function that brings a poll's file up to date. A final file gives way only to a final or disputed count of
 * the whole history: an RPC that is down, or a state folder that was lost, must not spoil the one lasting copy.
 */
export function resultWriter({ writeArchive, log }: Keeper, live: LivePoll, earlier?: ResultFile): () => Promise<void> {
  const { link } = live
  const name = archiveName(link)
  let holdsFinal = earlier !== undefined && isFinal(earlier)
  let token = earlier?.token
  let lastHash = ''

  return async () => {
    if (link.poll.token) token ??= await readToken(link.poll.chainId, link.poll.token).catch(() => undefined)
    const file = toResultFile(link, viewOf(live), token)
    const isSound = live.result.wholeHistory && (isFinal(file) || file.phase === 'disputed')
    if (holdsFinal && !isSound) return
    const hash = createHash('sha256').update(writeResultFile(file).join('')).digest('hex')
    if (hash === lastHash) return
    await writeArchive(name, await writeArchiveFile(link, file))
    lastHash = hash
    holdsFinal ||= isFinal(file)
    const { phase, complete, ballots, witnesses = [] } = file
    log.event('file-written', { file: name, phase, complete, ballots: ballots.length, witnesses: witnesses.length })
  }
}
