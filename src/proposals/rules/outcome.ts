import type { Vote } from '../../contracts/ballots.ts'

/** At the index of the governor's `support` value. */
export type Totals = [against: bigint, inFavour: bigint, abstain: bigint]

export type Verdict = 'passes' | 'no-quorum' | 'tie' | 'outvoted' | 'too-late'

export function sumVotes(votes: Iterable<Vote>, start: Totals = [0n, 0n, 0n]): Totals {
  const totals: Totals = [...start]
  for (const { support, amount } of votes) totals[support] += amount
  return totals
}

/** Against does not count towards the quorum, so voting against can never help a proposal pass. */
export function quorumVotes([, inFavour, abstain]: Totals): bigint {
  return inFavour + abstain
}

/** The governor's own rule. */
export function outcomeOf(totals: Totals, quorum: bigint): Verdict {
  const [against, inFavour] = totals
  if (against > inFavour) return 'outvoted'
  if (quorumVotes(totals) < quorum) return 'no-quorum'
  return inFavour === against ? 'tie' : 'passes'
}
