import { listTooLarge, maxListBytes } from '../recipients/error.ts'
import type { Preview } from './list.ts'
import type { Answer, Question } from './list.worker.ts'

/** Reads a list in a worker, since checking 10,000 checksums would freeze the page. */
export async function readList(list: Blob, decimals: number): Promise<Preview> {
  if (list.size > maxListBytes) throw listTooLarge()
  const question: Question = { file: new Uint8Array(await list.arrayBuffer()), decimals }
  const worker = new Worker(new URL('./list.worker.ts', import.meta.url), { type: 'module' })
  return new Promise<Preview>((resolve, reject) => {
    worker.onmessage = ({ data }: MessageEvent<Answer>) =>
      'preview' in data ? resolve(data.preview) : reject(new Error(data.problem))
    worker.onerror = () => reject(new Error('The list could not be read. Reload the page and try again.'))
    worker.postMessage(question)
  }).finally(() => worker.terminate())
}
