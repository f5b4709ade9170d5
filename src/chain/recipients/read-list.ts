import { listTooLarge, maxListBytes } from './error.ts'
import type { ListOutcome, ListRequest } from './list.worker.ts'
import type { ListOptions } from './options.ts'
import { resolveNames } from './resolve-names.ts'

export type { ListOutcome }

/** Checking 10,000 checksums would freeze the page. */
function parseInWorker(request: ListRequest): Promise<ListOutcome> {
  const worker = new Worker(new URL('./list.worker.ts', import.meta.url), { type: 'module' })
  return new Promise<ListOutcome>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<ListOutcome>) => resolve(data)
    worker.onerror = () => reject(new Error('The list could not be read. Reload the page and try again.'))
    worker.postMessage(request)
  }).finally(() => worker.terminate())
}

/** Reads a list for a page, and resolves its ENS names on the options' chain. `signal` stops the resolving. */
export async function readList(
  list: Blob,
  decimals: number,
  options: ListOptions,
  signal?: AbortSignal,
): Promise<ListOutcome> {
  if (list.size > maxListBytes) return { problem: listTooLarge().message }
  const file = new Uint8Array(await list.arrayBuffer())
  const outcome = await parseInWorker({ file, decimals, options })
  if (outcome.question?.kind !== 'names' || options.chainId === undefined) return outcome
  const names = await resolveNames(options.chainId, outcome.question.names, signal)
  return parseInWorker({ file, decimals, options: { ...options, names } })
}
