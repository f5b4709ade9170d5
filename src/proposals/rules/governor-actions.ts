import { Interface, type Result } from 'ethers/abi'
import { factoryV2, rulesTuple } from '../../contracts/factories.ts'
import type { Action } from '../protocol/content.ts'
import { decodeExactly, transferAction, transferOwnershipAction } from './actions.ts'
import type { GovernorSettings } from './governor-form.ts'

/** The actions by which a governor changes its own rules, or moves from version 1. */

const setters = {
  votingPeriod: 'setVotingPeriod',
  executionDelay: 'setExecutionDelay',
  quorumBps: 'updateQuorumNumerator',
  proposalThreshold: 'setProposalThreshold',
}

export type Rule = keyof typeof setters

const governor = new Interface([
  'function setVotingPeriod(uint32)',
  'function setExecutionDelay(uint32)',
  'function updateQuorumNumerator(uint256)',
  'function setProposalThreshold(uint256)',
])
const factory = new Interface([`function moveFromVersion1(${rulesTuple}, uint32)`])

export function ruleAction(address: string, rule: Rule, value: bigint | number): Action {
  return { target: address, value: 0n, data: governor.encodeFunctionData(setters[rule], [value]) }
}

/** The caller checks that the target is a governor. */
export function decodeRuleAction({ data }: Action): { rule: Rule; value: bigint } | undefined {
  const call = decodeExactly(governor, data)
  const rule = (Object.keys(setters) as Rule[]).find((one) => setters[one] === call?.name)
  return call && rule && { rule, value: call.values[0] as bigint }
}

/** What a move takes along. */
export interface Belongings {
  coin: bigint
  tokens: { address: string; amount: bigint }[]
  /** The space's token, if the treasury has the right to mint it. */
  mintedToken?: string
}

/** The first action makes the successor. If that fails they all do, so nothing is sent to an empty address. */
export function moveActions(
  successor: string,
  settings: GovernorSettings,
  ticksPerDay: number,
  { coin, tokens, mintedToken }: Belongings,
): Action[] {
  const actions = [
    { target: factoryV2, value: 0n, data: factory.encodeFunctionData('moveFromVersion1', [settings, ticksPerDay]) },
  ]
  if (coin > 0n) actions.push({ target: successor, value: coin, data: '0x' })
  for (const { address, amount } of tokens) {
    if (amount > 0n) actions.push(transferAction(address, successor, amount))
  }
  if (mintedToken) actions.push(transferOwnershipAction(mintedToken, successor))
  return actions
}

export function decodeMove({ target, data }: Action): { settings: GovernorSettings; ticksPerDay: number } | undefined {
  const call = target === factoryV2 ? decodeExactly(factory, data) : undefined
  if (!call) return undefined
  const rules = call.values[0] as Result
  const settings = {
    votingPeriod: Number(rules.votingPeriod),
    executionDelay: Number(rules.executionDelay),
    voteExtension: Number(rules.voteExtension),
    quorumBps: Number(rules.quorumBps),
    proposalThreshold: rules.proposalThreshold as bigint,
  }
  return { settings, ticksPerDay: Number(call.values[1]) }
}
