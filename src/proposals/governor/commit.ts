import { estimateCost } from '../../chain/transactions/gas.ts'
import type { Transaction } from '../../chain/transactions/store.ts'
import { batchLimits, encodeCommit, type BallotScope } from '../../contracts/ballots.ts'
import { chunked } from '../../async/chunk.ts'
import { tryCommit, type DecodedBallot } from '../protocol/verify.ts'
import { outcomeOf, sumVotes } from '../rules/outcome.ts'
import type { Summary } from './reads.ts'
import { explainRefusal } from './refusals.ts'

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

/** The ballots of each side, the winning side first. Abstaining counts towards the quorum, so it goes with For. */
export function sidesOf(ballots: DecodedBallot[], passes: boolean): DecodedBallot[][] {
  const against = ballots.filter(({ support }) => support === 0)
  const others = ballots.filter(({ support }) => support !== 0)
  return passes ? [others, against] : [against, others]
}

/**
 * The batches to send, in order. The governor judges the outcome after each, and one that turns it for a moment can
 * use an extension up, or cancel the proposal in the last one. If that would happen, the winning side goes first.
 */
export function planBatches(
  ballots: DecodedBallot[],
  { totals, quorum }: Pick<Summary, 'totals' | 'quorum'>,
): DecodedBallot[][] {
  const batches = splitIntoBatches(ballots)
  let sums = totals
  let passing = outcomeOf(sums, quorum) === 'passes'
  let turns = 0
  for (const batch of batches) {
    sums = sumVotes(batch, sums)
    const passes = outcomeOf(sums, quorum) === 'passes'
    if (passes !== passing) turns++
    passing = passes
  }
  return turns <= 1 ? batches : sidesOf(ballots, passing).flatMap(splitIntoBatches)
}

/** The ballots of a batch that the governor would count at this moment. Nobody should pay for the others. */
export async function stillCounting(scope: BallotScope, batch: DecodedBallot[]): Promise<DecodedBallot[]> {
  const outcomes = await tryCommit(scope, batch)
  return batch.filter((_, index) => outcomes[index] === 'Counted')
}

export function commitTransaction(scope: BallotScope, batch: DecodedBallot[], from: string): Transaction {
  return { from, to: scope.governor, data: encodeCommit(scope.proposalId, batch) }
}

/**
 * The new storage slots to allow for on top of a commit's estimate. In version 2, others who vote first can push the
 * batch's new voters into another group, which takes two. Version 1 reserves too little gas under EIP-8037 for the two
 * slots of a wallet that changes its answer.
 */
export function commitSpareSlots(batch: DecodedBallot[]): number {
  return 3 + 2 * batch.filter(({ ecdsa }) => !ecdsa).length
}

interface CommitPlan {
  /** Those that the governor would count. */
  ballots: DecodedBallot[]
  batches: number
  fee: bigint
  gas: bigint
}

/** What committing would take now. It costs the same whoever sends it. */
export async function planCommit(
  { scope, summary }: { scope: BallotScope; summary: Summary },
  ballots: DecodedBallot[],
  from = `0x${'1'.repeat(40)}`,
): Promise<CommitPlan> {
  const plan: CommitPlan = { ballots: [], batches: 0, fee: 0n, gas: 0n }
  for (const planned of planBatches(ballots, summary)) {
    const batch = await stillCounting(scope, planned).catch(explainRefusal)
    if (batch.length === 0) continue
    const { fee, gas } = await estimateCost(scope.chainId, commitTransaction(scope, batch, from))
    plan.ballots.push(...batch)
    plan.batches++
    plan.fee += fee
    plan.gas += gas
  }
  return plan
}
