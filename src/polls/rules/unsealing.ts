import type { Vote } from '../protocol/ballot-box.ts'
import type { Counted } from './eligibility.ts'

/** What is known of one sealed ballot. One that was opened from its lock and has no vote is spoiled. */
export interface Opening {
  vote?: Vote
  key?: string
  /** If not, the key is a published one. It fits what was signed, but the lock may hold another. */
  fromLock: boolean
}

/** What a reader has done towards opening a poll. */
export interface Unsealing {
  /** The beacon's signature on the poll's round, once it has been checked. */
  signature?: string
  /** Why there is none, though the round is due. */
  cause?: string
  /** By digest. */
  openings: ReadonlyMap<string, Opening>
}

export interface SealState extends Omit<Unsealing, 'openings'> {
  /** How many of the standing ballots have not been read at all. */
  unread: number
  /** How many have not had their locks opened. The count is final when there are none. */
  unchecked: number
  spoiled: number
}

/**
 * Fills in the choices of the ballots that stand. A spoiled ballot keeps its place, with no weight: it has replaced its
 * voter's earlier ones, and it goes on the roll, so that later readers can see that for themselves.
 */
export function applyOpenings(
  standing: Counted[],
  { openings, signature, cause }: Unsealing,
): { counted: Counted[]; seal: SealState } {
  const seal = { signature, cause, unread: 0, unchecked: 0, spoiled: 0 }
  const counted = standing.map((ballot): Counted => {
    const { entry, weight } = ballot
    const opening = openings.get(entry.value.digest)
    if (!opening?.fromLock) seal.unchecked++
    if (!opening) {
      seal.unread++
      return ballot
    }
    const { vote, key } = opening
    if (vote) return { entry: { ...entry, value: { ...entry.value, ...vote } }, choice: vote.choice, weight, key }
    seal.spoiled++
    return { entry, choice: [], weight: 0n, spoiled: true }
  })
  return { counted, seal }
}
