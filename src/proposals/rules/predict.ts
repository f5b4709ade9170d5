import type { Reading } from '../../chain/rpc/read-result.ts'
import type { Vote } from '../../contracts/ballots.ts'
import { sumVotes, type Totals } from './outcome.ts'
import type { HeldBallot } from '../protocol/verify.ts'

/** What the chain has said so far. A missing reading has not come yet. */
export interface Facts {
  power(voter: string): Reading<bigint> | undefined
  /** Whether the voter's contract vouches for the signature. */
  vouched(ballot: HeldBallot): Reading<boolean> | undefined
  /** Whether the governor takes the contract's word, within its limits. */
  accepted(ballot: HeldBallot): Reading<boolean> | undefined
}

export interface LeftOut {
  ballot: HeldBallot
  why: 'above-power' | 'refused' | 'voted-otherwise' | 'another-ballot'
}

export interface Prediction {
  /** What a commit sends: one ballot for each voter who has no vote yet, heaviest first. */
  ready: HeldBallot[]
  /** Genuine ballots that a commit leaves out. */
  leftOut: LeftOut[]
  /** One for each voter whose ballot cannot be judged yet. With a cause, a read has failed. */
  undecided: { ballot: HeldBallot; cause?: string }[]
  /** How many ballots their voters did not sign. */
  forged: number
  uncommitted: Totals
  /** The contract's totals once `ready` is committed. */
  totals: Totals
}

/** Larger amounts first; then Against, For, Abstain; then a key's signature before a contract's. */
function precedence(a: HeldBallot, b: HeldBallot): number {
  if (a.amount !== b.amount) return a.amount > b.amount ? -1 : 1
  return a.support - b.support || Number(b.ecdsa) - Number(a.ecdsa) || (a.id < b.id ? -1 : Number(a.id > b.id))
}

/**
 * What committing would do. It depends on the set of ballots alone, never on their order. It asks `facts` only what
 * it needs to know, and about one ballot of a voter at a time for `accepted`.
 */
export function predict(ballots: Iterable<HeldBallot>, votes: Vote[], facts: Facts): Prediction {
  const committed = new Map(votes.map((vote) => [vote.voter, vote]))
  const chosen = new Map<string, HeldBallot>()
  const undecided = new Map<string, Prediction['undecided'][number]>()
  const leftOut: LeftOut[] = []
  let forged = 0

  function settle(ballot: HeldBallot): void {
    const { voter } = ballot
    const earlier = committed.get(voter) ?? chosen.get(voter)
    if (earlier?.support === ballot.support && earlier.amount === ballot.amount) return
    const hold = (reading?: Reading<unknown>): void => {
      const cause = reading?.known === false ? reading.cause : undefined
      if (!earlier && !undecided.has(voter)) undecided.set(voter, { ballot, cause })
    }
    if (!ballot.ecdsa) {
      const vouched = facts.vouched(ballot)
      if (!vouched?.known) return hold(vouched)
      if (!vouched.value) return void forged++
    }
    if (earlier) return void leftOut.push({ ballot, why: committed.has(voter) ? 'voted-otherwise' : 'another-ballot' })
    const power = facts.power(voter)
    if (!power?.known) return hold(power)
    if (ballot.amount > power.value) return void leftOut.push({ ballot, why: 'above-power' })
    if (!ballot.ecdsa) {
      if (undecided.has(voter)) return
      const accepted = facts.accepted(ballot)
      if (!accepted?.known) return hold(accepted)
      if (!accepted.value) return void leftOut.push({ ballot, why: 'refused' })
    }
    // A claim that cannot be checked, which anyone can make, does not hold back what the voter's key has signed.
    chosen.set(voter, ballot)
  }

  ;[...ballots].sort(precedence).forEach(settle)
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
