import { noise } from '@chainsafe/libp2p-noise'
import { identify } from '@libp2p/identify'
import { mplex } from '@libp2p/mplex'
import { ping } from '@libp2p/ping'
import { webSockets } from '@libp2p/websockets'
import { multiaddr } from '@multiformats/multiaddr'
import { proto_filter_v2, proto_metadata } from '@waku/proto'
import { createLibp2p } from 'libp2p'
import { readFrame, readFrames, writeFrame } from '../waku/frames.ts'
import { requests } from './wire.ts'

/** A bare libp2p client, one request a stream. With `metadata: null` it does not speak that protocol. */
export async function connectClient(address, { metadata = { clusterId: 42 } } = {}) {
  const libp2p = await createLibp2p({
    transports: [webSockets()],
    connectionEncrypters: [noise()],
    streamMuxers: [mplex()],
    services: { identify: identify({ runOnConnectionOpen: false }), ping: ping() },
    connectionMonitor: { enabled: false },
  })
  const heard = { messages: [], pushStreams: 0, metadata: undefined }
  if (metadata) {
    await libp2p.handle('/vac/waku/metadata/1.0.0', async ({ stream }) => {
      heard.metadata = await readFrame(stream).then(proto_metadata.WakuMetadataRequest.decode, () => undefined)
      await writeFrame(stream, proto_metadata.WakuMetadataResponse.encode(metadata)).catch(() => undefined)
    })
  }
  await libp2p.handle('/vac/waku/filter-push/2.0.0-beta1', async ({ stream }) => {
    heard.pushStreams++
    try {
      for await (const frame of readFrames(stream)) {
        heard.messages.push(proto_filter_v2.MessagePush.decode(frame).wakuMessage)
      }
    } catch {
      // The connection ended.
    }
  })
  const connection = await libp2p.dial(multiaddr(address), { signal: AbortSignal.timeout(100_000) })
  const open = (protocol) => connection.newStream(protocol, { signal: AbortSignal.timeout(100_000) })
  async function exchange(protocol, bytes) {
    const stream = await open(protocol)
    await writeFrame(stream, bytes)
    // mplex drops a connection on which it often hears the end of a stream that it has already closed.
    const [answer] = await Array.fromAsync(readFrames(stream))
    return answer
  }
  return { libp2p, connection, heard, open, exchange, ...requests(exchange) }
}
