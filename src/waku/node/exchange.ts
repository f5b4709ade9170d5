import type { Connection } from '@libp2p/interface'
import * as prefixed from 'it-length-prefixed'

/** A full Store page of the largest messages. The SDK stops at 4 MB, which lets 35 of them break a topic. */
export const maxResponseBytes = 16 * 1024 * 1024
const silenceTimeoutMs = 8000
/** On a slow line an answer can wait this long behind the long answers to other requests. */
const queuedTimeoutMs = 60_000

const longChunk = 10_000

/** When each connection last brought part of a long answer. */
const lastHeard = new WeakMap<Connection, number>()

export class StalledError extends Error {
  override name = 'StalledError'
}

/** One request and its answer on a stream of their own. Gives up when the node is silent, not when it is slow. */
export async function exchange(connection: Connection, protocol: string, request: Uint8Array): Promise<Uint8Array> {
  const controller = new AbortController()
  const silence = Promise.withResolvers<never>()
  let timer: ReturnType<typeof setTimeout> | undefined
  let since = performance.now()
  function watch(): void {
    const now = performance.now()
    const line = Math.max(since, lastHeard.get(connection) ?? 0)
    const left = Math.min(line + silenceTimeoutMs, since + queuedTimeoutMs) - now
    if (left > 0) return void (timer = setTimeout(watch, left))
    silence.reject(new StalledError('The node did not answer.'))
    controller.abort()
  }

  async function ask(): Promise<Uint8Array> {
    // The request follows the protocol's name at once. Waiting for the node to agree would double the round trips.
    const stream = await connection.newStream(protocol, { signal: controller.signal, negotiateFully: false })
    const answered = Promise.withResolvers<void>()
    async function* outgoing(): AsyncGenerator<Uint8Array> {
      yield prefixed.encode.single(request).subarray()
      await answered.promise
    }
    async function* incoming(): typeof stream.source {
      for await (const chunk of stream.source) {
        since = performance.now()
        // Short answers do not count, or the heartbeat would cover for a Store that hangs.
        if (chunk.byteLength > longChunk) lastHeard.set(connection, since)
        yield chunk
      }
    }
    try {
      Promise.resolve(stream.sink(outgoing())).catch(() => {})
      for await (const answer of prefixed.decode(incoming(), { maxDataLength: maxResponseBytes })) {
        return answer.subarray()
      }
      throw new Error('The node closed the stream without an answer.')
    } finally {
      answered.resolve()
      stream.close().catch((error: Error) => stream.abort(error))
    }
  }

  watch()
  try {
    return await Promise.race([ask(), silence.promise])
  } finally {
    clearTimeout(timer)
  }
}
