import type { Token } from '../../chain/token/token.ts'
import { STILL_UNDER_WAY, useTransactions, type Tracked } from '../../chain/transactions/store.ts'
import { sendApproval } from './approvals.ts'
import { tokenAccepts } from './calls.ts'
import { orderCall, orderKey, orderLabel, type Order } from '../rules/token-actions.ts'

/**
 * Resolves once the order has settled. Throws before the wallet opens if the token would refuse it, or if an earlier
 * order is under way, even an identical one.
 */
export async function sendOrder(token: Token, from: string, order: Order): Promise<Tracked> {
  const names = { key: orderKey(token, from), label: orderLabel(token, order) }
  const transactions = useTransactions()
  if (transactions.byKey(names.key)?.status === 'pending') throw new Error(STILL_UNDER_WAY)
  if (order.kind === 'approve')
    return sendApproval(token, from, { spender: order.account, amount: order.amount }, names)
  const tx = { from, ...orderCall(token, order) }
  if (!(await tokenAccepts(token.chainId, tx))) {
    throw new Error('The token would refuse this. Your balance may have changed, or it may be paused or restricted.')
  }
  return transactions.send({ ...names, chainId: token.chainId, tx, repeatable: true })
}
