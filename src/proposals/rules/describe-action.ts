import { formatAmount } from '../../chain/amount.ts'
import type { Chain } from '../../chain/chains.ts'
import type { Token } from '../../chain/token/token.ts'
import { decodeAction } from './actions.ts'
import type { Action } from '../protocol/content.ts'

interface ActionWords {
  sentence: string
  /** Every address involved, each with its part. The target is always among them. */
  parties: [role: string, address: string][]
  warnings: string[]
  decoded: boolean
}

interface ActionSetting {
  currency: Chain['currency']
  /** The address of the space's own token. */
  ownToken: string
  /** The target, if it is known to be a token. */
  token?: Token
}

/** With every digit: a rounded amount is no basis for a vote. */
function exactly(amount: bigint, { decimals, symbol }: { decimals: number; symbol: string }): string {
  return `${formatAmount(amount, decimals, { maxFraction: decimals })} ${symbol}`
}

/** Says what an action does, and claims no more than its input and its target show. */
export function describeAction(action: Action, { currency, ownToken, token }: ActionSetting): ActionWords {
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
  if (!sentence) {
    warnings.push('Hustings cannot tell what this call does. It could give away everything in the treasury.')
  } else if (token && token.address !== ownToken) {
    warnings.push('This is not the space’s own token. Anyone can copy a token’s name, so check its address.')
  }
  const payment = action.value > 0n ? `, and pay that contract ${coins}` : ''
  return { sentence: (sentence ?? 'Make an unknown call') + payment, parties, warnings, decoded: !!sentence }
}
