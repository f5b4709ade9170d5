import type { Contract } from 'ethers'
import { expect } from 'vitest'
import { decodeOutcomes, encodeCommit, outcomes, type SignedBallot } from '../ballots.ts'
import { eventsOf, mined } from './spaces.ts'

/** Tries a batch, commits it, checks that the trial, the events and the ballots agree, and gives the outcomes. */
export async function commit(governor: Contract, proposalId: bigint, ballots: SignedBallot[], overrides: object = {}) {
  const transaction = { to: governor.target, data: encodeCommit(proposalId, ballots) }
  const tried = decodeOutcomes(await governor.runner.provider.call(transaction))
  const receipt = await mined(governor.runner.sendTransaction({ ...transaction, ...overrides }))

  const skips = eventsOf(receipt, governor, 'BallotSkipped').sort((a, b) => Number(a.index - b.index))
  expect(skips.map((skip) => [skip.voter, skip.proposalId, Number(skip.index), outcomes[skip.reason]])).toEqual(
    ballots.flatMap(({ voter }, index) =>
      tried[index] === 'Counted' ? [] : [[voter, proposalId, index, tried[index]]],
    ),
  )
  expect(
    eventsOf(receipt, governor, 'VoteCast')
      .map((cast) => [...cast])
      .sort(),
  ).toEqual(
    ballots
      .filter((_, index) => tried[index] === 'Counted')
      .map(({ voter, support, amount }) => [voter, proposalId, BigInt(support), amount, ''])
      .sort(),
  )
  return tried
}

/** Against, For and Abstain. */
export const totals = async (governor: Contract, proposalId: bigint) => [...(await governor.proposalVotes(proposalId))]
