import { readContract } from '../../chain/rpc/read-contract.ts'
import { RevertError } from '../../chain/rpc/client.ts'
import type { Support, Vote } from '../../contracts/ballots.ts'
import { checkContent, type Content } from '../protocol/content.ts'
import { toProposalId, type GovernorRef, type ProposalRef } from '../protocol/link.ts'
import { sumVotes, type Totals } from '../rules/outcome.ts'

/** Reads proposals from the governor's storage at the newest block: no logs, and no archive node. */

export type Phase = 'open' | 'rejected' | 'waiting' | 'ready' | 'executed'

/** All that can change about a proposal, at one block. Ticks are on the token's clock. */
export interface Summary {
  phase: Phase
  proposer: string
  /** Unix milliseconds, by the chain. */
  createdAt: number
  snapshot: bigint
  deadline: bigint
  executableAt: bigint
  clock: bigint
  quorum: bigint
  totals: Totals
  voterCount: number
}

/** By OpenZeppelin's `ProposalState`. This governor has no others. */
const phases: Record<string, Phase> = { 1: 'open', 3: 'rejected', 5: 'waiting', 7: 'executed' }
const votesPerCall = 500

function missing(error: unknown): never {
  throw error instanceof RevertError ? new Error('This voting contract has no such proposal. Check the link.') : error
}

export async function readContent({ chainId, governor, id }: ProposalRef): Promise<Content> {
  type Answer = [string[], bigint[], string[], string, string]
  const signature = 'proposalContent(uint256) returns (address[], uint256[], bytes[], bytes, string)'
  const [targets, values, inputs, text, question] = await readContract<Answer>(chainId, governor, signature, [
    id,
  ]).catch(missing)
  const actions = targets.map((target, index) => ({ target, value: values[index] ?? 0n, data: inputs[index] ?? '0x' }))
  return checkContent(id, { actions, text }, question)
}

export async function readSummary({ chainId, governor, id }: ProposalRef): Promise<Summary> {
  type Answer = [bigint, string, [bigint, bigint, bigint, bigint, bigint, bigint], Totals, bigint]
  const signature = 'proposalSummary(uint256) returns (uint8, address, uint256[6], uint256[3], uint256)'
  const [state, proposer, marks, totals, voters] = await readContract<Answer>(chainId, governor, signature, [id]).catch(
    missing,
  )
  const [created, snapshot, deadline, executableAt, clock, quorum] = marks
  const phase = phases[String(state)]
  if (!phase || created > 2n ** 40n) throw new Error('The RPC gave a state that no proposal can have.')
  return {
    phase: phase === 'waiting' && clock >= executableAt ? 'ready' : phase,
    proposer,
    createdAt: Number(created) * 1000,
    snapshot,
    deadline,
    executableAt,
    clock,
    quorum,
    totals,
    voterCount: Number(voters),
  }
}

/** The newest `limit` proposals, newest first, and how many there are. */
export async function listProposals(
  { chainId, governor }: GovernorRef,
  limit: number,
): Promise<{ refs: ProposalRef[]; total: number }> {
  const total = Number(await readContract<bigint>(chainId, governor, 'proposalCount() returns (uint256)'))
  const signature = 'proposalIds(uint256, uint256) returns (uint256[])'
  const ids = await readContract<bigint[]>(chainId, governor, signature, [Math.max(0, total - limit), limit])
  return { refs: ids.reverse().map((id) => ({ chainId, governor, id: toProposalId(id) })), total }
}

/**
 * The votes that make up `summary`, oldest first. Only those after `known` are fetched, unless the chain has been
 * reorganised. Throws unless they add up to the summary's totals.
 */
export async function readVotes(ref: ProposalRef, summary: Summary, known: Vote[] = []): Promise<Vote[]> {
  const signature = 'listVotes(uint256, address, uint256) returns ((address, uint8, uint256)[], address)'
  const newest = known.at(-1)?.voter
  const fetched: Vote[] = []
  let joined = false
  let from = `0x${'0'.repeat(40)}`
  let limit = Math.min(votesPerCall, Math.max(0, summary.voterCount - known.length) + 1)
  do {
    type Page = [[string, bigint, bigint][], string]
    const [page, next] = await readContract<Page>(ref.chainId, ref.governor, signature, [ref.id, from, limit])
    for (const [voter, support, amount] of page) {
      if ((joined = voter === newest)) break
      fetched.push({ voter, support: Math.min(2, Number(support)) as Support, amount })
    }
    if (page.length === 0) break
    ;[from, limit] = [next, votesPerCall]
  } while (!joined && BigInt(from) !== 0n && fetched.length < summary.voterCount + 10 * votesPerCall)

  // Votes that came after the summary wait for the next one.
  const unchanged = joined && fetched.length === 0 && known.length === summary.voterCount
  const votes = unchanged ? known : [...(joined ? known : []), ...fetched.reverse()].slice(0, summary.voterCount)
  if (votes.length === summary.voterCount && sumVotes(votes).join() === summary.totals.join()) return votes
  if (known.length > 0) return readVotes(ref, summary)
  throw new Error('The votes that the RPC listed do not add up to its totals.')
}
