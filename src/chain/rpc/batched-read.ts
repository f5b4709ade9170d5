import { runReader, type Answer } from './deployless.ts'
import type { Header } from './block-header.ts'
import { failed, type ReadResult } from './read-result.ts'
import { RpcEndpointError } from './errors.ts'
import { AllRpcsFailedError, withRpc, type Rpc } from './client.ts'

const callsAtOnce = 4

/** How to read a list of items through one reader contract. */
export interface BatchPlan<Item, Value> {
  /** The most that one call carries: a count of items, or their total `weigh`. */
  capacity: number
  weigh?(item: Item): number
  recordBytes: number
  encode(items: Item[]): string
  decode(record: string): ReadResult<Value>
  /** Runs before each call, on the same RPC. Gives the block to read, or nothing for the latest. */
  prepare?(rpc: Rpc): Promise<Header | undefined>
  /** Throws to refuse an answer, so that the next RPC is asked. */
  check?(answer: Answer): void
  /** Asks this RPC and no other. */
  onlyUrl?: string
}

/** Gives one result for each item, in order, and never throws. Calls shrink to fit the RPC's limits on size and gas. */
export async function readInBatches<Item, Value>(
  chainId: number,
  items: Item[],
  plan: BatchPlan<Item, Value>,
): Promise<ReadResult<Value>[]> {
  const results = new Map<number, ReadResult<Value>>()
  const queue = items.map((item, index) => ({ item, index, weight: plan.weigh?.(item) ?? 1 })).reverse()
  let capacity = plan.capacity
  let failure: ReadResult<Value> | undefined
  let activeLoops = callsAtOnce

  function takeBatch(): { batch: typeof queue; weight: number } {
    const batch = []
    let weight = 0
    while (queue.length > 0) {
      const next = queue.at(-1)!
      if (weight > 0 && weight + next.weight > capacity) break
      batch.push(next)
      weight += next.weight
      queue.pop()
    }
    return { batch, weight }
  }

  async function readUntilDone(): Promise<void> {
    while (queue.length > 0 && !failure) {
      const { batch, weight } = takeBatch()
      try {
        const asked = batch.map(({ item }) => item)
        for (const result of await readBatch(chainId, asked, plan)) {
          const done = batch.shift()
          if (done) results.set(done.index, result)
        }
        queue.push(...batch)
      } catch (error) {
        const faults = error instanceof AllRpcsFailedError ? error.faults : []
        if (faults.includes('rate-limited') && activeLoops > 1) {
          // Our own parallel calls may be what exceeds the limit, so this loop ends and leaves its batch to the others.
          queue.push(...batch)
          break
        } else if (!faults.includes('too-large')) {
          // Every RPC has failed. Asking again for each remaining batch would only multiply the wait.
          failure = failed(error)
        } else if (batch.length > 1) {
          capacity = Math.min(capacity, Math.ceil(weight / 2))
          queue.push(...batch)
        } else if (plan.weigh) {
          // One heavy item must not take the lighter ones with it.
          for (const { index } of batch) results.set(index, failed(error))
        } else {
          failure = failed(error)
        }
      }
    }
    activeLoops--
  }

  await Promise.all(Array.from({ length: callsAtOnce }, readUntilDone))
  return items.map((_, index) => results.get(index) ?? failure ?? failed('This could not be read.'))
}

/** Gives results for the first items: all of them, unless the reader ran low on gas. */
function readBatch<Item, Value>(
  chainId: number,
  items: Item[],
  plan: BatchPlan<Item, Value>,
): Promise<ReadResult<Value>[]> {
  const data = plan.encode(items)
  const width = plan.recordBytes * 2
  async function read(rpc: Rpc): Promise<ReadResult<Value>[]> {
    const answer = await runReader(rpc, chainId, data, await plan.prepare?.(rpc))
    plan.check?.(answer)
    const count = answer.records.length / width
    if (!Number.isInteger(count) || count > items.length) throw new RpcEndpointError('bad-answer')
    if (count === 0) throw new RpcEndpointError('too-large')
    return Array.from({ length: count }, (_, i) => plan.decode(answer.records.slice(i * width, (i + 1) * width)))
  }
  return withRpc(chainId, read, plan.onlyUrl)
}
