import { maxFileBytes } from '../export/result-file.ts'
import { ArchiveError } from './report.ts'

/** An IPFS gateway may take a while to find a file. A host that is silent for longer counts as down. */
const silenceMs = 30_000

/** Static hosts answer 403 for a missing file when they allow no listing. */
const absentStatuses = [403, 404, 410]

/** Gives nothing if the host has no such file. Throws an `ArchiveError`. */
export async function download(url: string, maxBytes = maxFileBytes): Promise<Uint8Array | undefined> {
  const controller = new AbortController()
  let timer: ReturnType<typeof setTimeout> | undefined
  const restartTimer = (): void => {
    clearTimeout(timer)
    timer = setTimeout(() => controller.abort(), silenceMs)
  }
  const tooLarge = new ArchiveError('too-large', `The limit is ${Math.ceil(maxBytes / 2 ** 20)} MB.`)
  try {
    restartTimer()
    const { status, ok, headers, body } = await fetch(url, {
      cache: 'no-cache',
      referrerPolicy: 'no-referrer',
      signal: controller.signal,
    })
    // Some hosts answer every unknown path with their home page.
    if (absentStatuses.includes(status) || (ok && headers.get('content-type')?.startsWith('text/html'))) return
    if (!ok || !body) throw new ArchiveError('unreachable', `The host answered with HTTP status ${status}.`)
    if (Number(headers.get('content-length')) > maxBytes) throw tooLarge

    const reader = body.getReader()
    const chunks: BlobPart[] = []
    let size = 0
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      restartTimer()
      size += chunk.value.length
      if (size > maxBytes) throw tooLarge
      chunks.push(chunk.value)
    }
    return new Uint8Array(await new Blob(chunks).arrayBuffer())
  } catch (cause) {
    if (cause instanceof ArchiveError) throw cause
    throw new ArchiveError('unreachable', 'The host is down, or does not let this site read its files.', { cause })
  } finally {
    clearTimeout(timer)
    controller.abort()
  }
}
