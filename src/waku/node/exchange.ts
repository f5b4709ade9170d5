import type { Connection } from '@libp2p/interface'
import * as prefixed from 'it-length-prefixed'

/** A full Store page of the largest messages. The SDK stops at 4 MB, which lets 35 of them break a topic. */
const maxResponseBytes = 16 * 1024 * 1024
const patience = 8000

export class StalledError extends Error {
  override name = 'StalledError'
}

/** One request and its answer on a stream of their own. Gives up when the node is silent, not when it is slow. */
export async function exchange(connection: Connection, protocol: string, request: Uint8Array): Promise<Uint8Array> {
  const controller = new AbortController()
  const silence = Promise.withResolvers<never>()
  let timer: ReturnType<typeof setTimeout> | undefined
  function heard(): void {
    clearTimeout(timer)
    timer = setTimeout(() => {
      silence.reject(new StalledError('The node did not answer.'))
      controller.abort()
    }, patience)
  }

  async function ask(): Promise<Uint8Array> {
    const stream = await connection.newStream(protocol, { signal: controller.signal })
    const answered = Promise.withResolvers<void>()
    async function* outgoing(): AsyncGenerator<Uint8Array> {
      yield prefixed.encode.single(request).subarray()
      await answered.promise
    }
    async function* incoming(): typeof stream.source {
      for await (const chunk of stream.source) {
        heard()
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

  heard()
  try {
    return await Promise.race([ask(), silence.promise])
  } finally {
    clearTimeout(timer)
  }
}
