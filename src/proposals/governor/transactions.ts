import { Interface } from 'ethers/abi'
import { keccak256 } from 'ethers/crypto'
import { fromHex } from '../../chain/bytes.ts'
import type { Token } from '../../chain/token/token.ts'
import type { TrackedTransaction, Transaction } from '../../chain/transactions/store.ts'
import type { Vote } from '../../contracts/ballots.ts'
import { newestFactory, rulesTuple } from '../../contracts/factories.ts'
import { actionColumns, type Terms } from '../protocol/content.ts'
import type { GovernorSettings } from '../rules/governor-form.ts'
import { toProposalId, type ProposalRef } from '../protocol/link.ts'

/** The transactions of a proposal's life. */

const contracts = new Interface([
  'function proposeAndVote(address[], uint256[], bytes[], string, uint256)',
  'function castVoteWithAmount(uint256, uint8, uint256)',
  'function execute(address[], uint256[], bytes[], bytes32)',
  'function cancel(address[], uint256[], bytes[], bytes32)',
  `function createGovernor(address, ${rulesTuple}, uint32)`,
  'event GovernorCreated(address indexed, address indexed, address, bool)',
  'event ProposalCreated(uint256, address, address[], uint256[], string[], bytes[], uint256, uint256, string)',
])

export function proposeTransaction(governor: string, terms: Terms, amount: bigint, from: string): Transaction {
  const text = new TextDecoder('utf-8', { ignoreBOM: true }).decode(fromHex(terms.text))
  const data = contracts.encodeFunctionData('proposeAndVote', [...actionColumns(terms.actions), text, amount])
  return { from, to: governor, data }
}

export function voteTransaction({ governor, id }: ProposalRef, { voter, support, amount }: Vote): Transaction {
  return { from: voter, to: governor, data: contracts.encodeFunctionData('castVoteWithAmount', [id, support, amount]) }
}

export function executeTransaction(governor: string, { actions, text }: Terms, from: string): Transaction {
  const data = contracts.encodeFunctionData('execute', [...actionColumns(actions), keccak256(text)])
  return { from, to: governor, data }
}

export function cancelTransaction(governor: string, { actions, text }: Terms, from: string): Transaction {
  const data = contracts.encodeFunctionData('cancel', [...actionColumns(actions), keccak256(text)])
  return { from, to: governor, data }
}

export function createGovernorTransaction(
  token: Token,
  settings: GovernorSettings,
  ticksPerDay: number,
  from: string,
): Transaction {
  const data = contracts.encodeFunctionData('createGovernor', [token.address, settings, ticksPerDay])
  return { from, to: newestFactory.address.toLowerCase(), data }
}

/** The id of the proposal that a confirmed transaction made. */
export function createdProposal(governor: string, { logs }: TrackedTransaction): string | undefined {
  const topic = contracts.getEvent('ProposalCreated')!.topicHash
  const log = logs.find(({ address, topics, data }) => address === governor && topics[0] === topic && data.length > 66)
  return log && toProposalId(BigInt(log.data.slice(0, 66)))
}

/** The address of the governor that a confirmed transaction made. */
export function createdGovernor({ logs }: TrackedTransaction): string | undefined {
  const topic = contracts.getEvent('GovernorCreated')!.topicHash
  const log = logs.find(({ address, topics }) => address === newestFactory.address.toLowerCase() && topics[0] === topic)
  return log && `0x${log.data.slice(26, 66)}`
}
