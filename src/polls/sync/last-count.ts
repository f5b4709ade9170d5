import type { Disk } from '../../storage/disk.ts'
import type { PollLink } from '../protocol/link.ts'
import type { Result } from '../rules/result.ts'

type Figures = Pick<Result, 'tally' | 'turnout' | 'ballots'> & { withdrawn?: boolean }

/** What this browser made of a poll at its last visit. It is read in an instant, which thousands of ballots are not. */
export interface LastCount {
  /** The author's signature, which was found genuine. */
  signature: string
  figures: Figures
}

const keyOf = ({ id }: PollLink): string => `last-count/${id}`

export async function loadLastCount(disk: Disk, link: PollLink): Promise<LastCount | undefined> {
  const saved = await disk.get<LastCount>(keyOf(link))
  return saved?.signature === link.poll.signature ? saved : undefined
}

export function figuresOf({ tally, turnout, ballots, withdrawal }: Result): Figures {
  return { tally, turnout, ballots, ...(withdrawal && { withdrawn: true }) }
}

export function saveLastCount(disk: Disk, link: PollLink, result: Result): void {
  const lastCount: LastCount = { signature: link.poll.signature, figures: figuresOf(result) }
  void disk.put(keyOf(link), lastCount)
}

/** The last visit's figures, marked as partial, for the moment in which the saved ballots load. */
export function withLastCount({ figures }: LastCount, result: Result): Result {
  return { ...result, ...figures, doubts: [{ kind: 'loading' }] }
}
