import { siteConfig } from '../../config/site.ts'
import { evidenceOf, type ResultFile } from '../export/result-file.ts'
import type { PollRef } from '../protocol/link.ts'
import type { Poll } from '../protocol/poll.ts'
import type { PollMessage } from '../protocol/wire.ts'
import { packBallots } from '../rules/keep-alive.ts'
import { checkArchiveFile } from './check.ts'
import { download } from './download.ts'
import { archiveName, readArchiveFile } from './file.ts'
import { ArchiveError, type ArchiveReport } from './report.ts'

export interface Archived {
  /** Its id has been checked. */
  poll?: Poll
  /** The signed contents of every good file, to be taken like messages from Waku that no Store has stamped. */
  messages: Partial<PollMessage>[]
  reports: ArchiveReport[]
}

/** What a disputed file counts and the author left out is passed on as a claim, as its writer would send it on Waku. */
function messagesOf(file: ResultFile): Partial<PollMessage>[] {
  const roll = new Set(file.certificate?.roll)
  const leftOut = file.phase === 'disputed' ? file.ballots.filter(({ digest }) => !roll.has(digest)) : []
  return [...evidenceOf(file), ...packBallots(leftOut, true)]
}

async function lookIn(folder: string, ref: PollRef): Promise<{ file?: ResultFile; report?: ArchiveReport }> {
  const url = `${folder.replace(/\/$/, '')}/${archiveName(ref)}`
  try {
    const bytes = await download(url)
    if (!bytes) return {}
    const file = await readArchiveFile(ref, bytes)
    await checkArchiveFile(file)
    return { file, report: { url } }
  } catch (error) {
    const problem = error instanceof ArchiveError ? error.problem : 'damaged'
    return { report: { url, problem, detail: (error as Error).message } }
  }
}

/** Asks every archive that `config.json` names, since one may be older than another. Never rejects. */
export async function lookInArchives(ref: PollRef): Promise<Archived> {
  const answers = await Promise.all([...new Set(siteConfig().archives)].map((folder) => lookIn(folder, ref)))
  const files = answers.flatMap(({ file }) => file ?? [])
  return {
    poll: files[0]?.poll,
    messages: files.flatMap(messagesOf),
    reports: answers.flatMap(({ report }) => report ?? []),
  }
}
