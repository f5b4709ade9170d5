import { listProposals } from '../governor/reads.ts'
import { readSummaryAndVotes } from '../governor/votes.ts'
import type { Action } from '../protocol/content.ts'
import { proposalPath, type GovernorRef } from '../protocol/link.ts'
import { readDraft } from '../rules/proposal-form.ts'
import { calls, useProposals } from '../store.ts'

export { readGovernor, type Governor } from '../governor/governor.ts'
export { parseGovernorRef, type GovernorRef, type ProposalRef } from '../protocol/link.ts'
export { transactionKeys } from '../store.ts'

/** Proposes one action with no opening vote. Gives the proposal's path, or nothing if the wallet declined. */
export async function proposeAction(
  ref: GovernorRef,
  text: { question: string; description: string },
  action: Action,
): Promise<string | undefined> {
  const { terms, errors } = readDraft(text, [action])
  if (!terms) throw new Error(errors.question ?? errors.description)
  const id = calls.createdProposal(ref.governor, await useProposals().createVote(ref, terms, 0n))
  return id && proposalPath({ ...ref, id })
}

/** For each of the newest proposals, whose votes are committed. */
export async function readCommittedVoters(governor: GovernorRef, newest: number): Promise<string[][]> {
  const { refs } = await listProposals(governor, newest)
  return Promise.all(refs.map(async (ref) => (await readSummaryAndVotes(ref)).votes.map(({ voter }) => voter)))
}
