import type { Transaction } from '../../chain/transactions/store.ts'
import { batchLimits, encodeCommit, type BallotScope } from '../../contracts/ballots.ts'
import { chunked } from '../../async/chunk.ts'
import { tryCommit, type DecodedBallot } from '../protocol/verify.ts'

/** Splits ballots into as few transactions as will hold them. Those of contract wallets are spread ten to a batch. */
export function splitIntoBatches(ballots: DecodedBallot[]): DecodedBallot[][] {
  const batches = chunked(
    ballots.filter(({ ecdsa }) => !ecdsa),
    batchLimits.contractWallets,
  )
  const rest = ballots.filter(({ ecdsa }) => ecdsa)
  for (const batch of batches) batch.push(...rest.splice(0, batchLimits.ballots - batch.length))
  return [...batches, ...chunked(rest, batchLimits.ballots)]
}

/** The ballots of a batch that the governor would count at this moment. Nobody should pay for the others. */
export async function stillCounting(scope: BallotScope, batch: DecodedBallot[]): Promise<DecodedBallot[]> {
  const outcomes = await tryCommit(scope, batch)
  return batch.filter((_, index) => outcomes[index] === 'Counted')
}

export function commitTransaction(scope: BallotScope, batch: DecodedBallot[], from: string): Transaction {
  return { from, to: scope.governor, data: encodeCommit(scope.proposalId, batch) }
}
