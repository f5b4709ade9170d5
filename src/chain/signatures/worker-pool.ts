import { wrap } from 'comlink'
import type { recoverChunk, Recovered, Signed } from './recover-chunk.ts'
import type { TypedDataSchema } from './struct-hasher.ts'

const maxWorkers = 4
/** Some 25 ms of work: a live ballot never waits long behind a poll's history. */
const chunkSize = 128
/** Chunks queued in each worker, so that it stays busy while the main thread renders. */
const chunksPerWorker = 3

interface Member {
  recover: typeof recoverChunk
  /** One for each chunk in the worker; called if the worker dies. */
  waiting: Set<() => void>
}

let pool: Member[] | undefined

function startPool(): void {
  if (pool) return
  pool = []
  if (typeof Worker === 'undefined') return
  try {
    while (pool.length < Math.min(maxWorkers, navigator.hardwareConcurrency || 2)) pool.push(startWorker())
  } catch {
    // Workers are forbidden here, so this thread does the work.
  }
}

/** The EIP-712 digest and ECDSA signer of each item, in order. A bad item has no signer, and spoils no other. */
export async function recoverSigners(schema: TypedDataSchema, items: Signed[]): Promise<Recovered[]> {
  if (items.length === 0) return []
  startPool()
  const workers = Math.max(1, pool?.length ?? 0)
  const size = Math.min(chunkSize, Math.ceil(items.length / workers))
  const chunks: Recovered[][] = []
  let next = 0
  async function feed(): Promise<void> {
    while (next * size < items.length) {
      const index = next++
      chunks[index] = await recoverSomewhere(schema, items.slice(index * size, (index + 1) * size))
    }
  }
  await Promise.all(Array.from({ length: pool?.length ? workers * chunksPerWorker : 1 }, feed))
  return chunks.flat()
}

function startWorker(): Member {
  const worker = new Worker(new URL('./recover.worker.ts', import.meta.url), { type: 'module' })
  const member: Member = { recover: wrap<typeof recoverChunk>(worker), waiting: new Set() }
  worker.addEventListener('error', () => {
    worker.terminate()
    pool = pool?.filter((other) => other !== member)
    for (const giveUp of member.waiting) giveUp()
  })
  return member
}

async function recoverSomewhere(schema: TypedDataSchema, items: Signed[]): Promise<Recovered[]> {
  const member = pool?.toSorted((a, b) => a.waiting.size - b.waiting.size)[0]
  const recovered = member && (await recoverIn(member, schema, items))
  if (recovered) return recovered
  const here = await import('./recover-chunk.ts')
  // Lets the page paint between chunks.
  if (typeof document !== 'undefined') await new Promise((resolve) => setTimeout(resolve))
  return here.recoverChunk(schema, items)
}

/** Gives nothing when the worker fails. */
function recoverIn(member: Member, schema: TypedDataSchema, items: Signed[]): Promise<Recovered[] | undefined> {
  return new Promise((resolve) => {
    const finish = (recovered?: Recovered[]): void => {
      member.waiting.delete(finish)
      resolve(recovered)
    }
    member.waiting.add(finish)
    member.recover(schema, items).then(finish, () => finish())
  })
}
