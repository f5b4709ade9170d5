import { readContract } from '../../chain/rpc/read-contract.ts'
import { RevertError } from '../../chain/rpc/client.ts'
import { checkContent, type Content } from '../protocol/content.ts'
import { toProposalId, type GovernorRef, type ProposalRef } from '../protocol/link.ts'
import type { Totals } from '../rules/outcome.ts'
import { readOrigin } from './governor.ts'

/** Reads proposals from the governor's storage at the newest block: no logs, and no archive node. */

export type Phase = 'open' | 'cancelled' | 'rejected' | 'waiting' | 'ready' | 'expired' | 'executed'

/** All that can change about a proposal, at one block. Ticks are on the token's clock. */
export interface Summary {
  phase: Phase
  proposer: string
  /** Unix milliseconds, by the chain. */
  createdAt: number
  snapshot: bigint
  /** The last tick that takes votes, as things stand. */
  deadline: bigint
  /** The deadline before any extension, and the furthest that it can move. */
  firstDeadline: bigint
  lastDeadline: bigint
  executableAt: bigint
  /** Absent in version 1, where nothing expires. */
  expiresAt?: bigint
  /** Cancelled not by its author, but because it began to pass when no time was left to answer. */
  turnedTooLate: boolean
  clock: bigint
  quorum: bigint
  totals: Totals
  voterCount: number
}

/** By OpenZeppelin's `ProposalState`. No governor of ours is ever `Pending`. */
const phases: Record<string, Phase> = {
  1: 'open',
  2: 'cancelled',
  3: 'rejected',
  4: 'waiting',
  5: 'waiting',
  6: 'expired',
  7: 'executed',
}

/** Whether only a reorganisation could still change the proposal. */
export function isOver(phase: Phase): boolean {
  return ['cancelled', 'rejected', 'expired', 'executed'].includes(phase)
}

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
  type Times = [bigint, bigint, bigint, bigint, bigint, bigint]
  type SinceVersion2 = [firstDeadline: bigint, lastDeadline: bigint, expiresAt: bigint, turnedTooLate: boolean]
  type Answer = [bigint, string, Times, Totals, bigint, SinceVersion2?]
  const { version } = await readOrigin(chainId, governor)
  const added = version > 1 ? ', (uint256, uint256, uint256, bool)' : ''
  const signature = `proposalSummary(uint256) returns (uint8, address, uint256[6], uint256[3], uint256${added})`
  const answer = await readContract<Answer>(chainId, governor, signature, [id]).catch(missing)
  const [state, proposer, [created, snapshot, deadline, executableAt, clock, quorum], totals, voters] = answer
  const [firstDeadline, lastDeadline, expiresAt, turnedTooLate] = answer[5] ?? [deadline, deadline, undefined, false]
  const phase = phases[String(state)]
  if (!phase || created > 2n ** 40n) throw new Error('The RPC gave a state that no proposal can have.')
  return {
    phase: phase === 'waiting' && clock >= executableAt ? 'ready' : phase,
    proposer,
    createdAt: Number(created) * 1000,
    snapshot,
    deadline,
    firstDeadline,
    lastDeadline,
    executableAt,
    expiresAt,
    turnedTooLate,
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
