import type { Disk } from '../../storage/disk.ts'
import type { PollLink } from '../protocol/link.ts'
import type { Result } from '../rules/result.ts'

type Figures = Pick<Result, 'tally' | 'turnout' | 'ballots'>

/** What this browser made of a poll at its last visit. It is read in an instant, which thousands of ballots are not. */
export interface Recollection {
  /** The author's signature, which was found genuine. */
  signature: string
  figures: Figures
}

const keyOf = ({ id }: PollLink): string => `last-count/${id}`

export async function recollect(disk: Disk, link: PollLink): Promise<Recollection | undefined> {
  const saved = await disk.get<Recollection>(keyOf(link))
  return saved?.signature === link.poll.signature ? saved : undefined
}

export function memorise(disk: Disk, link: PollLink, { tally, turnout, ballots }: Result): void {
  const recollection: Recollection = { signature: link.poll.signature, figures: { tally, turnout, ballots } }
  void disk.put(keyOf(link), recollection)
}

/** The last visit's figures, marked as partial, for the moment in which the saved ballots load. */
export function meanwhile({ figures }: Recollection, result: Result): Result {
  return { ...result, ...figures, doubts: [{ kind: 'loading' }] }
}
