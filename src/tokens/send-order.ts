import type { Token } from '../chain/token.ts'
import { useTransactions, type Tracked } from '../chain/transactions.ts'
import { sendApproval } from './approvals.ts'
import { tokenAccepts } from './calls.ts'
import { orderCall, orderKey, orderLabel, type Order } from './orders.ts'

/** Resolves once the order has settled. One that the token would refuse throws before the wallet opens. */
export async function sendOrder(token: Token, from: string, order: Order): Promise<Tracked> {
  const names = { key: orderKey(token, from), label: orderLabel(token, order) }
  if (order.kind === 'approve')
    return sendApproval(token, from, { spender: order.account, amount: order.amount }, names)
  const tx = { from, ...orderCall(token, order) }
  if (!(await tokenAccepts(token.chainId, tx))) {
    throw new Error('The token would refuse this. Your balance may have changed, or it may be paused or restricted.')
  }
  return useTransactions().send({ ...names, chainId: token.chainId, tx })
}
