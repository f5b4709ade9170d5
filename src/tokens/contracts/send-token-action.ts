import { findOfficialGovernor } from '../../chain/factory/official-governor.ts'
import type { Token } from '../../chain/token/token.ts'
import { fingerprint } from '../../chain/transactions/record.ts'
import {
  stillUnderWay,
  useTransactions,
  type TrackedTransaction,
  type Transaction,
} from '../../chain/transactions/store.ts'
import { actionCall, actionKey, actionLabel, endsMinting, type TokenAction } from '../rules/token-actions.ts'
import { zeroAddress } from '../rules/dead-ends.ts'
import type { Lock } from '../rules/payment-lock.ts'
import { lockWords } from '../wording.ts'
import { needsReset, sendApproval } from './approvals.ts'
import { tokenAccepts } from './calls.ts'
import { findTreasury } from './holdings.ts'
import { readLock } from './treasuries.ts'
import { tryPayments } from './trial.ts'
import type { Arrival } from '../rules/arrival.ts'

/** What a holder should know before confirming an action. */
export interface ActionCheck {
  /** The first transaction that the wallet will show. */
  first: Transaction
  /** Whether an old approval has to be cleared first. */
  needsReset: boolean
  lock?: Lock
  /** For a transfer of a token that was made elsewhere. `unknown` if no RPC could try it. */
  arrival?: Arrival | 'unknown'
  /** Whether the same call, which its sender has stopped following, may yet be mined. */
  mayRepeat: boolean
}

async function lockAfter(
  token: Token,
  from: string,
  { kind, account, amount }: TokenAction,
): Promise<Lock | undefined> {
  if (kind === 'transfer') return readLock(token, from, [{ address: account, amount }])
  if (kind === 'burn') return readLock(token, from, [{ address: zeroAddress, amount }])
  // Minting is the last way out of a lock.
  return endsMinting(kind) ? readLock(token, from, []) : undefined
}

async function arrivalOf(token: Token, from: string, action: TokenAction): Promise<ActionCheck['arrival']> {
  if (action.kind !== 'transfer' || (await findTreasury(token))) return undefined
  return (await tryPayments(token, from, [{ address: action.account, amount: action.amount }])) ?? 'unknown'
}

export async function checkTokenAction(token: Token, from: string, action: TokenAction): Promise<ActionCheck> {
  const call = fingerprint(actionCall(token, action))
  const unmined = useTransactions().unmined(token.chainId, from)
  const [resets, lock, arrival] = await Promise.all([
    action.kind === 'approve' && needsReset(token, from, { spender: action.account, amount: action.amount }),
    lockAfter(token, from, action),
    arrivalOf(token, from, action),
  ])
  return {
    first: { from, ...actionCall(token, resets ? { ...action, amount: 0n } : action) },
    needsReset: resets,
    lock,
    arrival,
    mayRepeat: unmined.some((record) => record.call === call && record.hiddenFrom !== undefined),
  }
}

/**
 * Resolves once the action has settled. Throws before the wallet opens if the token would refuse it, if it would lock
 * the treasury, or if an earlier action is under way, even an identical one.
 */
export async function sendTokenAction(token: Token, from: string, action: TokenAction): Promise<TrackedTransaction> {
  const names = { key: actionKey(token, from), label: actionLabel(token, action) }
  const transactions = useTransactions()
  if (transactions.byKey(names.key)?.status === 'pending') throw new Error(stillUnderWay)
  if (action.kind === 'approve') {
    return sendApproval(token, from, { spender: action.account, amount: action.amount }, names)
  }
  const tx = { from, ...actionCall(token, action) }
  const [isAccepted, lock] = await Promise.all([tokenAccepts(token.chainId, tx), lockAfter(token, from, action)])
  if (!isAccepted) {
    throw new Error('The token would refuse this. Your balance may have changed, or it may be paused or restricted.')
  }
  if (lock?.kind === 'locked') throw new Error(lockWords(lock, token))
  if (action.kind === 'giveMinting' && action.account !== (await findOfficialGovernor(token.chainId, token.address))) {
    throw new Error('The treasury has moved to another voting contract. Reload the page and try again.')
  }
  return transactions.send({ ...names, chainId: token.chainId, tx, repeatable: true })
}
