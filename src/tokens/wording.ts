import type { TokenActionKind } from './rules/token-actions.ts'

/** `account` labels the address field, for an order that has one. */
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
  }
