import { formatAmount } from '../../chain/amount.ts'
import type { Chain } from '../../chain/chains.ts'
import type { Token } from '../../chain/token/token.ts'
import type { Governor } from '../governor/governor.ts'
import { percentWords, ticksWords } from '../wording.ts'
import { decodeAction } from './actions.ts'
import { decodeCall } from './contract-call.ts'
import { decodeMove, decodeRuleAction } from './governor-actions.ts'
import { decodeRegistryAction } from './registry-actions.ts'
import type { Action } from '../protocol/content.ts'

interface ActionWords {
  sentence: string
  /** Every address involved, each with its part. The target is always among them. */
  parties: [role: string, address: string][]
  /** The rules of a move, or the arguments of a call. */
  details?: [name: string, value: string][]
  warnings: string[]
  decoded: boolean
}

interface ActionSetting {
  currency: Chain['currency']
  /** The address of the space's own token. */
  ownToken: string
  /** The target, if it is known to be a token. */
  token?: Token
  /** The governor that would carry the action out. */
  governor?: Governor
  /** The function that the author says it calls. */
  signature?: string
}

/** With every digit: a rounded amount is no basis for a vote. */
function exactly(amount: bigint, { decimals, symbol }: { decimals: number; symbol: string }): string {
  return `${formatAmount(amount, decimals, { maxFraction: decimals })} ${symbol}`
}

function describeRuleChange(action: Action, governor: Governor): ActionWords | undefined {
  const change = governor.version > 1 && action.target === governor.address ? decodeRuleAction(action) : undefined
  if (!change) return undefined
  const sentence = {
    votingPeriod: `Change the voting period to ${ticksWords(Number(change.value), governor)}`,
    executionDelay: `Change the execution delay to ${ticksWords(Number(change.value), governor).toLowerCase()}`,
    quorumBps: `Change the quorum to ${percentWords(Number(change.value))}`,
    proposalThreshold: `Change the power needed to propose to ${exactly(change.value, governor.token)}`,
  }[change.rule]
  return { sentence, parties: [['Contract', action.target]], warnings: [], decoded: true }
}

function describeMove(action: Action, governor: Governor): ActionWords | undefined {
  const move = decodeMove(action)
  if (!move || !governor.move) return undefined
  const { settings, ticksPerDay } = move
  const details: ActionWords['details'] = [
    ['Voting period', ticksWords(settings.votingPeriod, governor)],
    ['Execution delay', ticksWords(settings.executionDelay, governor)],
    ['Time to answer a late vote', ticksWords(settings.voteExtension, governor)],
    ['Quorum', percentWords(settings.quorumBps)],
    ['Needed to propose', exactly(settings.proposalThreshold, governor.token)],
  ]
  if (governor.token.clock !== 'timestamp') details.push(['Taken as a day', ticksWords(ticksPerDay, governor)])
  return {
    sentence: `Make a voting contract of version 2${governor.official ? ', and make it the official one' : ''}`,
    parties: [
      ['New address', governor.move.successor],
      ['Factory', action.target],
    ],
    details,
    warnings: [],
    decoded: true,
  }
}

function describeRegistryAction(action: Action, governor: Governor): ActionWords | undefined {
  const call = decodeRegistryAction(action)
  if (!call) return undefined
  const admins = call.kind === 'replaceAdmins' ? call.admins : []
  return {
    sentence: {
      replaceAdmins: `Replace the admins of ${call.token === governor.token.address ? 'this' : 'another'} space`,
      listSpace: 'Add a space to the directory',
      unlistSpace: 'Remove a space from the directory',
    }[call.kind],
    parties: [
      ['Token', call.token],
      ...admins.map((admin, index): [string, string] => [`New admin ${index + 1}`, admin]),
      ['Registry', action.target],
    ],
    details: call.kind === 'replaceAdmins' ? undefined : [['Chain', String(call.chainId)]],
    warnings: call.kind === 'listSpace' ? ['Anyone can copy a token’s name, so check its address.'] : [],
    decoded: true,
  }
}

/** Says what an action does, and claims no more than its input and its target show. */
export function describeAction(action: Action, setting: ActionSetting): ActionWords {
  const { currency, ownToken, token, governor, signature } = setting
  if (governor && action.value === 0n) {
    const words =
      describeRuleChange(action, governor) ?? describeMove(action, governor) ?? describeRegistryAction(action, governor)
    if (words) return words
  }
  const { kind, from, to, amount = 0n } = decodeAction(action)
  const coins = exactly(action.value, currency)
  if (kind === 'pay') {
    return { sentence: `Send ${coins}`, parties: [['To', action.target]], warnings: [], decoded: true }
  }

  const sum = token?.kind === 'erc20' ? exactly(amount, token) : undefined
  const item = token?.kind === 'erc721' ? `${token.symbol} number ${amount}` : undefined
  const allowance = amount >= 2n ** 255n ? `any amount of ${token?.symbol}` : sum
  const sentence = {
    unknown: undefined,
    transfer: sum && `Send ${sum}`,
    approve: sum && `Let an account take ${allowance} from the treasury, at any time`,
    mint: sum && `Create ${sum}`,
    burn: sum && `Destroy ${sum} of the treasury’s`,
    transferFrom: (sum ?? item) && `Move ${sum ?? item}`,
    safeTransferFrom: item && `Move ${item}`,
    delegate: token && `Give the treasury’s ${token.symbol} voting power to an account`,
    transferOwnership: 'Hand over the ownership of a contract',
    renounceOwnership: 'Give up the ownership of a contract for good',
  }[kind]

  const parties: ActionWords['parties'] = []
  const warnings: string[] = []
  if (sentence && from) parties.push(['From', from])
  if (sentence && to) parties.push(['To', to])
  parties.push([token ? 'Token' : 'Contract', action.target])
  const call = sentence || !signature ? undefined : decodeCall(signature, action.data)
  if (call) {
    warnings.push(
      'These names come from the author. They fit the call data, but Hustings cannot tell what the contract does with it.',
    )
  } else if (!sentence) {
    warnings.push('Hustings cannot tell what this call does. It could give away everything in the treasury.')
  } else if (token && token.address !== ownToken) {
    warnings.push('This is not the space’s own token. Anyone can copy a token’s name, so check its address.')
  }
  const payment = action.value > 0n ? `, and pay that contract ${coins}` : ''
  const unknown = call ? `Call ${call.name}` : 'Make an unknown call'
  return { sentence: (sentence ?? unknown) + payment, parties, details: call?.args, warnings, decoded: !!sentence }
}
