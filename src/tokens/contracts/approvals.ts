import { isAddress } from '../../chain/address.ts'
import { readContract } from '../../chain/rpc/read-contract.ts'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { useTransactions, type TrackedTransaction } from '../../chain/transactions/store.ts'
import { disk } from '../../storage/instances.ts'
import { distributor } from '../rules/dead-ends.ts'
import { makeCall, tokenAccepts, unlessRefused, type Call } from './calls.ts'

export interface Approval {
  spender: string
  amount: bigint
}

const prefix = ({ chainId, address }: TokenRef, owner: string): string => `spender/v1/${chainId}/${address}/${owner}/`

export function approveCall(token: TokenRef, { spender, amount }: Approval): Call {
  return makeCall(token.address, 'approve(address,uint256)', [spender, amount])
}

export function readAllowance(token: TokenRef, owner: string, spender: string): Promise<bigint> {
  const signature = 'allowance(address,address) returns (uint256)'
  return readContract<bigint>(token.chainId, token.address, signature, [owner, spender])
}

/** A token cannot list its approvals, so these are the ones given from this browser, and the distributor's. */
export async function listApprovals(token: TokenRef, owner: string): Promise<Approval[]> {
  const noted = (await disk.list(prefix(token, owner))).map(([key]) => key.slice(-42)).filter(isAddress)
  const approvals = await Promise.all(
    [...new Set([distributor, ...noted])].map(async (spender) => ({
      spender,
      amount: (await unlessRefused(readAllowance(token, owner, spender))) ?? 0n,
    })),
  )
  return approvals.filter(({ amount }) => amount > 0n)
}

/** Tokens such as USDT refuse to change one allowance above 0 into another. */
export async function needsReset(token: TokenRef, from: string, approval: Approval): Promise<boolean> {
  if (approval.amount === 0n || (await readAllowance(token, from, approval.spender)) === 0n) return false
  return !(await tokenAccepts(token.chainId, { from, ...approveCall(token, approval) }))
}

/** Sets an allowance, by way of 0 where the token demands it. Gives the last transaction sent. */
export async function sendApproval(
  token: TokenRef,
  from: string,
  approval: Approval,
  { key, label }: { key: string; label: string },
): Promise<TrackedTransaction> {
  const send = (amount: bigint, label: string): Promise<TrackedTransaction> => {
    const tx = { from, ...approveCall(token, { ...approval, amount }) }
    return useTransactions().send({ key, label, chainId: token.chainId, tx })
  }
  await disk.put(prefix(token, from) + approval.spender, true)
  if (await needsReset(token, from, approval)) {
    const reset = await send(0n, 'Clear the old approval first')
    if (reset.status !== 'confirmed') return reset
  }
  return send(approval.amount, label)
}
