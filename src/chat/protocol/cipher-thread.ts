import { wrap } from 'comlink'
import { chunked } from '../../async/chunk.ts'
import { sleep } from '../../async/loop.ts'
import type { Cipher } from './cipher.ts'

/** Few enough that a message of the user's own never waits long behind strangers' traffic. */
const batchSize = 8

let thread: { cipher: Cipher; failed: Promise<never> } | undefined
let workerless = typeof Worker === 'undefined'

function startThread(): NonNullable<typeof thread> {
  const worker = new Worker(new URL('./cipher.worker.ts', import.meta.url), { type: 'module' })
  const failed = new Promise<never>((_, reject) => worker.addEventListener('error', reject))
  return { cipher: wrap<Cipher>(worker) as Cipher, failed }
}

/** Runs `work` in a worker: every message in a shared topic costs milliseconds to try, whoever it is for. */
export async function withCipher<T>(work: (cipher: Cipher) => Promise<T>): Promise<T> {
  if (!workerless) {
    try {
      thread ??= startThread()
      return await Promise.race([work(thread.cipher), thread.failed])
    } catch {
      workerless = true
    }
  }
  const { cipher } = await import('./cipher.ts')
  await sleep(0)
  return work(cipher)
}

/** Gives one result for each payload, in order. */
export async function decryptAll<T>(
  envelopes: { payload: Uint8Array }[],
  work: (cipher: Cipher, payloads: Uint8Array[]) => Promise<T[]>,
): Promise<T[]> {
  const results: T[] = []
  for (const batch of chunked(envelopes, batchSize)) {
    // Posting a view would copy the whole buffer behind it.
    const payloads = batch.map(({ payload }) => new Uint8Array(payload))
    results.push(...(await withCipher((cipher) => work(cipher, payloads))))
  }
  return results
}
