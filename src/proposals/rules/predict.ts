import type { ReadResult } from '../../chain/rpc/read-result.ts'
import type { Vote } from '../../contracts/ballots.ts'
import { sumVotes, type Totals } from './outcome.ts'
import type { DecodedBallot } from '../protocol/verify.ts'

/** What the chain has said so far. A missing reading has not come yet. */
export interface ChainReads {
  power(voter: string): ReadResult<bigint> | undefined
  /** Whether the voter's contract accepts the signature. */
  contractSignature(ballot: DecodedBallot): ReadResult<boolean> | undefined
  /** Whether the governor takes the contract's word, within its limits. */
  accepted(ballot: DecodedBallot): ReadResult<boolean> | undefined
}

export interface LeftOut {
  ballot: DecodedBallot
  why: 'above-power' | 'refused' | 'voted-otherwise' | 'another-ballot'
}

export interface Prediction {
  /** What a commit sends: one ballot for each voter who has no vote yet, heaviest first. */
  ready: DecodedBallot[]
  /** Validly signed ballots that a commit leaves out. */
  leftOut: LeftOut[]
  /** One for each voter whose ballot cannot be judged yet. With a cause, a read has failed. */
  undecided: { ballot: DecodedBallot; cause?: string }[]
  /** How many ballots their voters did not sign. */
  forged: number
  uncommitted: Totals
  /** The contract's totals once `ready` is committed. */
  totals: Totals
}

/** Larger amounts first; then Against, For, Abstain; then a key's signature before a contract's. */
function precedence(a: DecodedBallot, b: DecodedBallot): number {
  if (a.amount !== b.amount) return a.amount > b.amount ? -1 : 1
  return a.support - b.support || Number(b.ecdsa) - Number(a.ecdsa) || (a.id < b.id ? -1 : Number(a.id > b.id))
}

/**
 * What committing would do. It depends on the set of ballots alone, never on their order. It asks `chainReads` only what
 * it needs to know, and about one ballot of a voter at a time for `accepted`.
 */
export function predict(ballots: Iterable<DecodedBallot>, votes: Vote[], chainReads: ChainReads): Prediction {
  const committed = new Map(votes.map((vote) => [vote.voter, vote]))
  const chosen = new Map<string, DecodedBallot>()
  const undecided = new Map<string, Prediction['undecided'][number]>()
  const leftOut: LeftOut[] = []
  let forged = 0

  function settle(ballot: DecodedBallot): void {
    const { voter } = ballot
    const earlier = committed.get(voter) ?? chosen.get(voter)
    if (earlier?.support === ballot.support && earlier.amount === ballot.amount) return
    const leaveOut = (why: LeftOut['why']): void => {
      leftOut.push({ ballot, why })
    }
    const leaveUndecided = (reading?: ReadResult<unknown>): void => {
      const cause = reading?.known === false ? reading.cause : undefined
      if (!earlier && !undecided.has(voter)) undecided.set(voter, { ballot, cause })
    }
    if (!ballot.ecdsa) {
      const contractSignature = chainReads.contractSignature(ballot)
      if (!contractSignature?.known) return leaveUndecided(contractSignature)
      if (!contractSignature.value) {
        forged++
        return
      }
    }
    if (earlier) return leaveOut(committed.has(voter) ? 'voted-otherwise' : 'another-ballot')
    const power = chainReads.power(voter)
    if (!power?.known) return leaveUndecided(power)
    if (ballot.amount > power.value) return leaveOut('above-power')
    if (!ballot.ecdsa) {
      if (undecided.has(voter)) return
      const accepted = chainReads.accepted(ballot)
      if (!accepted?.known) return leaveUndecided(accepted)
      if (!accepted.value) return leaveOut('refused')
    }
    // A claim that cannot be checked, which anyone can make, does not hold back what the voter's key has signed.
    chosen.set(voter, ballot)
  }

  for (const ballot of [...ballots].sort(precedence)) settle(ballot)
  const ready = [...chosen.values()]
  const uncommitted = sumVotes(ready)
  return {
    ready,
    leftOut,
    undecided: [...undecided.values()],
    forged,
    uncommitted,
    totals: sumVotes(votes, uncommitted),
  }
}
