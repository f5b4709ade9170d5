import { shortAddress } from '../../chain/address.ts'
import { formatAmount, parseAmount } from '../../chain/amount.ts'
import type { Token } from '../../chain/token/token.ts'
import { makeCall, type Call } from '../contracts/calls.ts'
import type { Holding, Supply } from '../contracts/holdings.ts'
import { maxSupply } from './token-form.ts'

export type TokenActionKind = 'transfer' | 'delegate' | 'approve' | 'mint' | 'burn' | 'giveMinting' | 'renounceMinting'

/** What a holder asks of a token. `account` is empty, and `amount` is 0, where the kind has none. */
export interface TokenAction {
  kind: TokenActionKind
  account: string
  amount: bigint
}

export interface TokenPosition {
  token: Token
  supply: Supply
  holding: Holding
}

type ActionErrors = Partial<Record<'account' | 'amount', string>>

/** The key in `useTransactions` of an account's latest action. */
export function actionKey({ chainId, address }: Token, account: string): string {
  return `token/${chainId}/${address}/${account}`
}

export function exactAmount(amount: bigint, { decimals, symbol }: Token): string {
  return `${formatAmount(amount, decimals, { maxFraction: decimals })} ${symbol}`
}

export function endsMinting(kind: TokenActionKind): boolean {
  return kind === 'giveMinting' || kind === 'renounceMinting'
}

export function takesAmount(kind: TokenActionKind): boolean {
  return kind !== 'delegate' && !endsMinting(kind)
}

/** The everyday actions. Whoever may `mint` may also give minting away or renounce it. */
export function availableActions({ token, supply }: TokenPosition, account: string): TokenActionKind[] {
  const available: Partial<Record<TokenActionKind, boolean>> = {
    transfer: token.kind === 'erc20',
    delegate: token.hasCheckpoints,
    approve: token.kind === 'erc20',
    mint: supply.rules?.minter === account,
    burn: supply.rules !== undefined,
  }
  return (Object.keys(available) as TokenActionKind[]).filter((kind) => available[kind])
}

function accountProblem(kind: TokenActionKind, account: string | undefined, token: Token): string | undefined {
  if (!account) return 'Enter an address.'
  if (BigInt(account) === 0n) {
    return `Nobody owns the zero address. Enter ${kind === 'delegate' ? 'your own to vote yourself' : 'another'}.`
  }
  return account === token.address ? 'This is the address of the token itself. Enter another.' : undefined
}

function readAmount(kind: TokenActionKind, text: string, { token, supply, holding }: TokenPosition): bigint {
  const amount = parseAmount(text, token.decimals)
  if (kind === 'approve') return amount
  if (amount === 0n) throw new Error('Enter an amount above 0.')
  if (kind !== 'mint') {
    if (amount <= holding.balance) return amount
    throw new Error(`This is more than you have. Your balance is ${exactAmount(holding.balance, token)}.`)
  }
  const cap = supply.rules?.cap ?? maxSupply
  const room = cap - (supply.total ?? 0n)
  if (amount <= room) return amount
  const limit = cap === maxSupply ? 'what can be recorded as voting power' : 'its cap'
  throw new Error(`This would take the supply past ${limit}. You can mint at most ${exactAmount(room, token)}.`)
}

/** Gives the action, or a sentence for each field that is wrong. `account` is an address in lower case. */
export function readAction(
  kind: TokenActionKind,
  form: { account?: string; amount: string },
  position: TokenPosition,
): { action?: TokenAction; errors: ActionErrors } {
  const errors: ActionErrors = {}
  if (endsMinting(kind)) {
    const { rules } = position.supply
    return { action: rules && { kind, account: kind === 'giveMinting' ? rules.treasury : '', amount: 0n }, errors }
  }
  const problem = kind === 'burn' ? undefined : accountProblem(kind, form.account, position.token)
  if (problem) errors.account = problem
  let amount = 0n
  try {
    if (takesAmount(kind)) amount = readAmount(kind, form.amount, position)
  } catch (error) {
    errors.amount = (error as Error).message
  }
  return errors.account || errors.amount
    ? { errors }
    : { action: { kind, account: form.account ?? '', amount }, errors }
}

export function actionCall({ address }: Token, { kind, account, amount }: TokenAction): Call {
  if (kind === 'delegate') return makeCall(address, 'delegate(address)', [account])
  if (kind === 'giveMinting') return makeCall(address, 'transferOwnership(address)', [account])
  if (kind === 'renounceMinting') return makeCall(address, 'renounceOwnership()', [])
  if (kind === 'burn') return makeCall(address, 'burn(uint256)', [amount])
  return makeCall(address, `${kind}(address,uint256)`, [account, amount])
}

export function actionLabel(token: Token, { kind, account, amount }: TokenAction): string {
  const what = exactAmount(amount, token)
  if (kind === 'burn') return `Burn ${what}`
  if (kind === 'renounceMinting') return `Renounce minting ${token.symbol}`
  const who = shortAddress(account)
  return {
    transfer: `Send ${what} to ${who}`,
    delegate: `Delegate to ${who}`,
    approve: amount === 0n ? `Revoke the approval of ${who}` : `Let ${who} spend ${what}`,
    giveMinting: `Give minting to the treasury, ${who}`,
    mint: `Mint ${what} for ${who}`,
  }[kind]
}
