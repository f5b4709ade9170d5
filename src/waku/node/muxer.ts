import { mplex } from '@libp2p/mplex'
import batchedBytes from 'it-batched-bytes'
import { maxResponseBytes } from './exchange.ts'

/** An error here means that the connection has ended, and its streams are told so. */
async function* untilError<T>(source: AsyncIterable<T>): AsyncGenerator<T> {
  try {
    yield* source
  } catch {
    return
  }
}

/**
 * mplex, writing together the frames that are made together. A request is four small frames, and alone each would be
 * encrypted by itself and cross to the browser's network process by itself.
 */
export const batchingMplex: ReturnType<typeof mplex> = (components) => {
  // A node's "close" often arrives after ours. At five of those a second, the default ends the connection.
  const factory = mplex({ disconnectThreshold: 100_000, maxStreamBufferSize: maxResponseBytes })(components)
  const create = factory.createStreamMuxer.bind(factory)
  factory.createStreamMuxer = (init) => {
    const muxer = create(init)
    muxer.source = batchedBytes(untilError(muxer.source)) as typeof muxer.source
    return muxer
  }
  return factory
}
