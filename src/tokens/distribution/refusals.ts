import { RevertError, rpcRequest } from '../../chain/rpc/client.ts'
import { transactionParams } from '../../chain/wallet/requests.ts'
import { batchPositions, batchTransaction, describeRows, type Job } from './job.ts'

/** Bounds the search, which for a paused token would otherwise try every row. */
const maxFound = 10

/** The token refuses a batch. `positions` are those of the job's rows that it refuses, where some can be told. */
export class BatchRefusedError extends Error {
  override readonly name = 'BatchRefusedError'
  readonly positions: number[]

  constructor(job: Job, index: number, positions: number[], revert: RevertError) {
    const cause =
      positions.length > 0
        ? `It refuses ${describeRows(job, positions)}.`
        : 'No one row is the cause: the token may be paused, or bar your account.'
    super(`The token would refuse batch ${index + 1}, so it was not sent. ${cause} ${revert.message}`)
    this.positions = positions
  }
}

/** Halves a refused batch until single rows are left. It runs after the approval, so any RPC can answer. */
export async function findRefusedRows(job: Job, index: number): Promise<number[]> {
  async function accepts(positions: number[]): Promise<boolean> {
    const call = transactionParams(batchTransaction(job, index, positions))
    try {
      await rpcRequest(job.token.chainId, 'eth_call', [call, 'latest'])
      return true
    } catch (error) {
      if (error instanceof RevertError) return false
      throw error
    }
  }

  const found: number[] = []
  let someAccepted = false
  async function search(positions: number[]): Promise<void> {
    if (found.length >= maxFound) return
    if (await accepts(positions)) {
      someAccepted = true
    } else if (positions.length === 1) {
      found.push(positions[0]!)
    } else {
      const half = Math.ceil(positions.length / 2)
      await search(positions.slice(0, half))
      await search(positions.slice(half))
    }
  }

  const all = batchPositions(job, index)
  await search(all)
  // A token that accepts none of several rows is refusing the sender.
  const refusesAll = !someAccepted && all.length > 1 && !(await accepts(all.slice(-1)))
  return refusesAll ? [] : found
}
