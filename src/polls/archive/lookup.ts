import { siteConfig } from '../../config/site.ts'
import type { ResultFile } from '../export/result-file.ts'
import { rollPages } from '../protocol/certificate.ts'
import type { Poll } from '../protocol/poll.ts'
import { ballotSize, type PollMessage } from '../protocol/wire.ts'
import { packBySize } from '../../waku/channel/republish.ts'
import { checkArchiveFile } from './check.ts'
import { download } from './download.ts'
import { archiveName, readArchiveFile, type ArchiveRef } from './file.ts'
import { ArchiveError, type ArchiveReport } from './report.ts'

export interface Archived {
  /** Its id has been checked. */
  poll?: Poll
  /** The signed contents of every good file, to be taken like messages from Waku that no Store has stamped. */
  messages: Partial<PollMessage>[]
  reports: ArchiveReport[]
}

export function messagesOf({ ballots, notCounted, certificate }: ResultFile): Partial<PollMessage>[] {
  const packs = packBySize([...ballots, ...notCounted], ballotSize).map((ballots) => ({ ballots }))
  if (!certificate) return packs
  const pages = rollPages(certificate.roll).map((roll, page) => ({ certificate: { certificate, page, roll } }))
  return [...pages, ...packs]
}

async function lookIn(folder: string, ref: ArchiveRef): Promise<{ file?: ResultFile; report?: ArchiveReport }> {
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
export async function lookInArchives(ref: ArchiveRef): Promise<Archived> {
  const answers = await Promise.all([...new Set(siteConfig().archives)].map((folder) => lookIn(folder, ref)))
  const files = answers.flatMap(({ file }) => file ?? [])
  return {
    poll: files[0]?.poll,
    messages: files.flatMap(messagesOf),
    reports: answers.flatMap(({ report }) => report ?? []),
  }
}
