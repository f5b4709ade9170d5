import { PassThrough } from 'node:stream'
import type { Connection, Stream } from '@libp2p/interface'
import * as lp from 'it-length-prefixed'

const mostQueuedFrames = 20_000

/** The length-prefixed frames of a stream. */
export async function* readFrames(stream: Stream): AsyncGenerator<Uint8Array> {
  for await (const frame of lp.decode(stream.source)) yield frame.subarray()
}

export async function readFrame(stream: Stream): Promise<Uint8Array> {
  const { done, value } = await readFrames(stream).next()
  if (done) throw new Error('The stream ended before a whole frame.')
  return value
}

/** Writes one frame and closes the stream for writing. */
export function writeFrame(stream: Stream, frame: Uint8Array): Promise<void> {
  return stream.sink([lp.encode.single(frame)])
}

/** Returns a function that sends frames in order, on one lasting stream a connection. Frames that cannot go are lost. */
export function createSender(protocol: string): (connection: Connection, frame: Uint8Array) => void {
  const queues = new WeakMap<Connection, PassThrough>()

  function open(connection: Connection): PassThrough {
    const queue = new PassThrough({ objectMode: true })
    const forget = (): void => {
      if (queues.get(connection) === queue) queues.delete(connection)
      queue.end()
    }
    queues.set(connection, queue)
    connection
      .newStream(protocol)
      .then((stream) => stream.sink(queue))
      .then(forget, forget)
    return queue
  }

  return (connection, frame) => {
    const queue = queues.get(connection) ?? open(connection)
    if (queue.writable && queue.writableLength < mostQueuedFrames) queue.write(lp.encode.single(frame))
  }
}
