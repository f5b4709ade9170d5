import { readBalance, type Token } from '../../chain/token/token.ts'
import { classicSlotGas, readGasPrice, readSlotGas } from '../../chain/transactions/gas.ts'
import type { Transaction } from '../../chain/transactions/store.ts'
import { approveCall, needsReset, readAllowance } from '../contracts/approvals.ts'
import { findTreasury } from '../contracts/holdings.ts'
import { readLock } from '../contracts/treasuries.ts'
import { tryPayments } from '../contracts/trial.ts'
import type { Arrival } from '../rules/arrival.ts'
import { distributor } from '../rules/dead-ends.ts'
import type { Lock } from '../rules/payment-lock.ts'
import { batchPositions, batchSize, batchTransaction, unpaidPositions, unpaidRows, type Job } from './job.ts'
import { sumOf, type PayList } from './list.ts'
import { findJob, shortfall } from './pay.ts'

/** What paying a list would take, and what would come of it. */
export interface Plan {
  job: Job
  /** How many payments an earlier attempt has made, and how many are left. */
  paid: number
  unpaid: number
  approvals: number
  batches: number
  /** Absent when nothing is left to send. */
  first?: Transaction
  /** A guess at all the network fees, in wei. */
  fees: bigint
  /** Says that the sender has too few tokens. */
  shortfall?: string
  lock?: Lock
  /** For a token that was made elsewhere. `unknown` if no RPC could try it. */
  arrival?: Arrival | 'unknown'
  /** The positions in `job.rows` of the payments that the token refuses. */
  refused: number[]
}

/** A guess at the gas of paying new holders, since a batch cannot be estimated before its approval is on the chain. */
export function typicalGas({ hasCheckpoints }: Token, payments: number, slotGas = classicSlotGas): bigint {
  // A new holder fills a slot for the balance, and with checkpoints two more. A batch fills one for its id.
  const each = hasCheckpoints ? 3n * slotGas + 20_000n : slotGas + 8000n
  return BigInt(payments) * each + BigInt(Math.ceil(payments / batchSize)) * (slotGas + 50_000n)
}

/** `skipped` are the positions of the rows to go on without. */
export async function planJob(token: Token, sender: string, list: PayList, skipped: number[] = []): Promise<Plan> {
  const { chainId } = token
  const [found, balance, allowance, price, slotGas, treasury] = await Promise.all([
    findJob(token, sender, list),
    readBalance(chainId, token.address, sender),
    readAllowance(token, sender, distributor),
    readGasPrice(chainId),
    readSlotGas(chainId, sender),
    findTreasury(token),
  ])
  const job = { ...found.job, skipped }
  const { sent } = found
  const [positions, rows] = [unpaidPositions(job, sent), unpaidRows(job, sent)]
  const approval = { spender: distributor, amount: sumOf(rows) }
  const isCovered = approval.amount <= balance && rows.length > 0
  // A token from one of our factories takes no fee and bars nobody.
  const needsTrial = isCovered && !treasury
  const [lock, trial, resets] = await Promise.all([
    isCovered ? readLock(token, sender, rows) : undefined,
    needsTrial ? tryPayments(token, sender, rows, distributor) : undefined,
    isCovered && allowance < approval.amount && needsReset(token, sender, approval),
  ])

  const open = [...sent.keys()].filter((index) => !sent[index] && batchPositions(job, index).length > 0)
  const approvals = allowance >= approval.amount ? 0 : resets ? 2 : 1
  const approving = { from: sender, ...approveCall(token, resets ? { ...approval, amount: 0n } : approval) }
  const arrival = trial && { sent: trial.sent, arrives: trial.arrives, costs: trial.costs }
  return {
    job: { ...job, arrival },
    paid: list.rows.length - unpaidRows(list, sent).length,
    unpaid: rows.length,
    approvals,
    batches: open.length,
    first: approvals > 0 ? approving : open[0] === undefined ? undefined : batchTransaction(job, open[0]),
    fees: price * typicalGas(token, rows.length, slotGas),
    shortfall: shortfall(token, trial && trial.costs > approval.amount ? trial.costs : approval.amount, balance),
    lock,
    arrival: needsTrial ? (arrival ?? 'unknown') : undefined,
    refused: trial?.refused.map((at) => positions[at]!) ?? [],
  }
}
