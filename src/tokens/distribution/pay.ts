import { readContract } from '../../chain/rpc/read-contract.ts'
import { RevertError } from '../../chain/rpc/client.ts'
import { readBalance, type Token } from '../../chain/token/token.ts'
import { hasPending, useTransactions, type Transaction } from '../../chain/transactions/store.ts'
import { distributor, readAllowance, sendApproval } from '../contracts/approvals.ts'
import { makeCall } from '../contracts/calls.ts'
import { exactAmount } from '../rules/token-actions.ts'
import { batchIds, batchRows, batchSize, jobKey, unpaidRows, type Job } from './job.ts'
import { sumOf, type PayList } from './list.ts'

/** For each account whose checkpoint may be added where the estimate overwrote one. */
const spareGasEach = 30_000n
/** Bounds the work that an RPC can ask for by calling every batch sent. */
const maxRounds = 1000

/** Whether each batch has been paid. */
export async function readSent(job: Job): Promise<boolean[]> {
  const ids = batchIds(job)
  const signature = 'sent(address,bytes32[]) returns (bool[])'
  const sent = await readContract<boolean[]>(job.token.chainId, distributor, signature, [job.sender, ids])
  if (sent.length !== ids.length) throw new Error('The RPC gave an answer that makes no sense. Try again.')
  return sent
}

/** As `readSent`, but throws while a batch may be on its way, whether or not this page follows it. */
export async function readFinalSent(job: Job): Promise<boolean[]> {
  if (await hasPending(job.token.chainId, job.sender)) {
    throw new Error('A transaction from your account is still under way, and may pay some of these rows. Wait for it.')
  }
  return readSent(job)
}

/** The first payment of this list that is not complete: one that was begun, in any browser, or else a new one. */
export async function findJob(token: Token, sender: string, list: PayList): Promise<{ job: Job; sent: boolean[] }> {
  for (let round = 0; round < maxRounds; round++) {
    const job = { token, sender, round, rows: list.rows, hash: list.hash }
    const sent = await readSent(job)
    if (sent.includes(false)) return { job, sent }
  }
  throw new Error(`This list has been paid ${maxRounds} times, which is the most. Change a row.`)
}

export function shortfall(token: Token, needed: bigint, balance: bigint): string | undefined {
  if (needed <= balance) return undefined
  return `This needs ${exactAmount(needed, token)}, and your balance is only ${exactAmount(balance, token)}.`
}

/** A guess at the gas of paying new holders, since a batch cannot be estimated before its approval is on the chain. */
export function typicalGas({ hasCheckpoints }: Token, payments: number): bigint {
  const each = hasCheckpoints ? 80_000 : 28_000
  return BigInt(payments * each + Math.ceil(payments / batchSize) * 70_000)
}

export function batchTransaction(job: Job, index: number): Transaction {
  const rows = batchRows(job, index)
  const args = [job.token.address, batchIds(job)[index], rows.map((row) => row.address), rows.map((row) => row.amount)]
  return { from: job.sender, ...makeCall(distributor, 'distribute(address,bytes32,address[],uint256[])', args) }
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

  const amount = sumOf(unpaidRows(job, sent))
  const [balance, allowance] = await Promise.all([
    readBalance(token.chainId, token.address, job.sender),
    readAllowance(token, job.sender, distributor),
  ])
  const problem = shortfall(token, amount, balance)
  if (problem) throw new Error(problem)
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
        spareGas: spareGasEach * BigInt(batchRows(job, index).length + 1),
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
    throw new Error(
      `The token would refuse batch ${index + 1}, so it was not sent. It may be paused, or bar a recipient. ${outcome.message}`,
    )
  }
}
