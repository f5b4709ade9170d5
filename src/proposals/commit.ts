import type { Transaction } from '../chain/transactions.ts'
import { batchLimits, encodeCommit, type BallotScope } from '../contracts/ballots.ts'
import { tryCommit, type HeldBallot } from './verify.ts'

/** Splits ballots into as few transactions as will hold them, the earlier ballots first. */
export function splitIntoBatches(ballots: HeldBallot[]): HeldBallot[][] {
  const batches: { ballots: HeldBallot[]; wallets: number }[] = []
  for (const ballot of ballots) {
    let batch = batches.find(
      ({ ballots, wallets }) =>
        ballots.length < batchLimits.ballots && (ballot.ecdsa || wallets < batchLimits.contractWallets),
    )
    if (!batch) batches.push((batch = { ballots: [], wallets: 0 }))
    batch.ballots.push(ballot)
    if (!ballot.ecdsa) batch.wallets++
  }
  return batches.map(({ ballots }) => ballots)
}

/** The ballots of a batch that the governor would count at this moment. Nobody should pay for the others. */
export async function stillCounting(scope: BallotScope, batch: HeldBallot[]): Promise<HeldBallot[]> {
  const outcomes = await tryCommit(scope, batch)
  return batch.filter((_, index) => outcomes[index] === 'Counted')
}

export function commitTransaction(scope: BallotScope, batch: HeldBallot[], from: string): Transaction {
  return { from, to: scope.governor, data: encodeCommit(scope.proposalId, batch) }
}
