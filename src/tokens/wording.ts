import type { Token } from '../chain/token/token.ts'
import { exactAmount, type TokenActionKind } from './rules/token-actions.ts'
import type { Lock } from './rules/payment-lock.ts'

/** `account` labels the address field, for an action that has one. */
export const actionWords: Record<TokenActionKind, { button: string; title: string; about: string; account?: string }> =
  {
    transfer: { button: 'Send', title: 'Send tokens', about: 'A transfer cannot be undone.', account: 'Recipient' },
    delegate: {
      button: 'Delegate',
      title: 'Delegate your power',
      about:
        'Your delegate votes with your power in polls and proposals made from now on. You keep your tokens, and can take the power back.',
      account: 'Delegate',
    },
    approve: {
      button: 'Approve',
      title: 'Approve a spender',
      about: 'The spender can take up to this amount from you at any time. An amount of 0 revokes an approval.',
      account: 'Spender',
    },
    mint: {
      button: 'Mint',
      title: 'Mint new tokens',
      about: 'New tokens are new voting power, so everybody else’s share shrinks.',
      account: 'Recipient',
    },
    burn: { button: 'Burn', title: 'Burn tokens', about: 'Burnt tokens and their voting power are gone for good.' },
    giveMinting: {
      button: 'Give minting to the treasury',
      title: 'Give minting to the treasury',
      about: 'From then on only a passed proposal can mint. You cannot take it back.',
    },
    renounceMinting: {
      button: 'Renounce minting',
      title: 'Renounce minting',
      about: 'Nobody will ever be able to mint again, not even by a proposal. This cannot be undone.',
    },
  }

export function lockWords({ kind, left, needed }: Lock, token: Token): string {
  if (kind === 'scattered') {
    return `A proposal needs ${exactAmount(needed, token)}, and after this no holder has that much. To propose, several will have to delegate to one.`
  }
  const cause =
    left <= 0n
      ? `This would leave holders with no ${token.symbol}`
      : `This would leave holders with ${exactAmount(left, token)} in all, and a proposal needs ${exactAmount(needed, token)}`
  return `${cause}. Nobody could ever propose again, so all that the treasury holds would be locked for good. Keep more in holders’ hands.`
}
