import type { Token } from '../../chain/token/token.ts'
import { stillUnderWay, useTransactions, type TrackedTransaction } from '../../chain/transactions/store.ts'
import { sendApproval } from './approvals.ts'
import { tokenAccepts } from './calls.ts'
import { actionCall, actionKey, actionLabel, type TokenAction } from '../rules/token-actions.ts'

/**
 * Resolves once the order has settled. Throws before the wallet opens if the token would refuse it, or if an earlier
 * order is under way, even an identical one.
 */
export async function sendTokenAction(token: Token, from: string, order: TokenAction): Promise<TrackedTransaction> {
  const names = { key: actionKey(token, from), label: actionLabel(token, order) }
  const transactions = useTransactions()
  if (transactions.byKey(names.key)?.status === 'pending') throw new Error(stillUnderWay)
  if (order.kind === 'approve')
    return sendApproval(token, from, { spender: order.account, amount: order.amount }, names)
  const tx = { from, ...actionCall(token, order) }
  if (!(await tokenAccepts(token.chainId, tx))) {
    throw new Error('The token would refuse this. Your balance may have changed, or it may be paused or restricted.')
  }
  return transactions.send({ ...names, chainId: token.chainId, tx, repeatable: true })
}
