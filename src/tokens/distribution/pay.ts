import { readContract } from '../../chain/rpc/read-contract.ts'
import { RevertError } from '../../chain/rpc/client.ts'
import { readBalance, type Token } from '../../chain/token/token.ts'
import { hasPending, useTransactions, type TrackedTransaction } from '../../chain/transactions/store.ts'
import { readAllowance, sendApproval } from '../contracts/approvals.ts'
import { readLock } from '../contracts/treasuries.ts'
import { exactAmount } from '../rules/token-actions.ts'
import { distributor } from '../rules/dead-ends.ts'
import { lockWords } from '../wording.ts'
import { batchIds, batchPositions, batchTransaction, jobKey, unpaidRows, type Job } from './job.ts'
import { sumOf, type PayList } from './list.ts'
import { BatchRefusedError, findRefusedRows } from './refusals.ts'

/** Bounds the work that an RPC can ask for by calling every batch sent. */
const maxRounds = 1000

/** Whether each batch has been paid, or has nobody left to pay. */
export async function readSent(job: Job): Promise<boolean[]> {
  const ids = batchIds(job)
  const signature = 'sent(address,bytes32[]) returns (bool[])'
  const sent = await readContract<boolean[]>(job.token.chainId, distributor, signature, [job.sender, ids])
  if (sent.length !== ids.length) throw new Error('The RPC gave an answer that makes no sense. Try again.')
  return sent.map((isSent, index) => isSent || batchPositions(job, index).length === 0)
}

/**
 * As `readSent`, but throws while a batch may be on its way. The RPC's pending nonce shows what was sent in public from
 * anywhere, and `unmined`, the sender's records, shows what was sent from this browser, however privately.
 */
export async function readFinalSent(job: Job, unmined: readonly TrackedTransaction[] = []): Promise<boolean[]> {
  const isPending = await hasPending(job.token.chainId, job.sender)
  const sent = await readSent(job)
  const paidIds = batchIds(job).filter((_, index) => sent[index])
  // A second transaction for a batch that is paid can only fail.
  const mayPay = ({ key, hiddenFrom, subject = '' }: TrackedTransaction): boolean =>
    (hiddenFrom ?? key) === jobKey(job.token, job.sender) && !paidIds.includes(subject)
  if (isPending || (sent.includes(false) && unmined.some(mayPay))) {
    const advice = 'Wait for it, or resume the list, which cannot pay a batch twice.'
    throw new Error(`A transaction from your account is still under way, and may pay some of these rows. ${advice}`)
  }
  return sent
}

/** The first payment of this list that is not complete: one that was begun, in any browser, or else a new one. */
export async function findJob(token: Token, sender: string, list: PayList): Promise<{ job: Job; sent: boolean[] }> {
  for (let round = 0; round < maxRounds; round++) {
    const job = { token, sender, round, rows: list.rows, hash: list.hash, rowNumbers: list.rowNumbers }
    const sent = await readSent(job)
    if (sent.includes(false)) return { job, sent }
  }
  throw new Error(`This list has been paid ${maxRounds} times, which is the most. Change a row.`)
}

export function shortfall(token: Token, needed: bigint, balance: bigint): string | undefined {
  if (needed <= balance) return undefined
  return `This needs ${exactAmount(needed, token)}, and your balance is only ${exactAmount(balance, token)}.`
}

/** Sends the batches that are left, until all are paid, one is cancelled or fails, or `wanted` says no more. */
export async function payJob(
  token: Token,
  job: Job,
  { wanted, onProgress }: { wanted(): boolean; onProgress(sent: boolean[]): void },
): Promise<void> {
  const transactions = useTransactions()
  const key = jobKey(token, job.sender)
  if (transactions.byKey(key)?.status === 'pending') await transactions.settled(key)

  let sent: boolean[] = []
  // An RPC that lags must not make this run ask again for a batch that it saw confirmed.
  async function catchUp(confirmed?: number): Promise<void> {
    sent = (await readSent(job)).map((flag, index) => flag || sent[index] === true || index === confirmed)
    onProgress(sent)
  }
  await catchUp()

  const unpaid = unpaidRows(job, sent)
  if (unpaid.length === 0) return
  const amount = sumOf(unpaid)
  const [balance, allowance, lock] = await Promise.all([
    readBalance(token.chainId, token.address, job.sender),
    readAllowance(token, job.sender, distributor),
    readLock(token, job.sender, unpaid),
  ])
  const problem = shortfall(token, amount, balance)
  if (problem) throw new Error(problem)
  if (lock?.kind === 'locked') throw new Error(lockWords(lock, token))
  if (allowance < amount && wanted()) {
    const label = `Allow ${exactAmount(amount, token)} to be handed out`
    const { status } = await sendApproval(token, job.sender, { spender: distributor, amount }, { key, label })
    if (status !== 'confirmed') return
  }

  for (let index = sent.indexOf(false); index >= 0 && wanted(); index = sent.indexOf(false)) {
    const outcome = await transactions
      .send({
        key,
        label: `Batch ${index + 1} of ${sent.length}`,
        chainId: token.chainId,
        tx: batchTransaction(job, index),
        subject: batchIds(job)[index],
        // Each account's checkpoint may be added where the estimate overwrote one.
        spareSlots: batchPositions(job, index).length + 1,
      })
      .then(
        ({ status }) => status,
        (error: unknown) => {
          if (error instanceof RevertError) return error
          throw error
        },
      )
    if (outcome === 'cancelled') return
    // A batch also fails when another tab, or a prompt from before a reload, has paid it first.
    await catchUp(outcome === 'confirmed' ? index : undefined)
    if (sent[index]) continue
    if (!(outcome instanceof RevertError)) return
    throw new BatchRefusedError(job, index, await findRefusedRows(job, index), outcome)
  }
}
