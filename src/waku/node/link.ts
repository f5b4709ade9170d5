import type { Connection, Libp2p, PeerInfo, Stream } from '@libp2p/interface'
import { multiaddr } from '@multiformats/multiaddr'
import { createLibp2pAndUpdateOptions } from '@waku/sdk'
import { protocols, type Network } from '../types.ts'
import { batchingMplex } from './muxer.ts'

export const dialTimeoutMs = 6000

/** One connection to one node, with a libp2p node and a peer id of its own. */
export interface Link {
  connection: Connection
  /** The protocols that the node offers, once it has announced them. */
  offered?: string[]
  close(): void
}

export interface LinkEvents {
  /** The node has opened a stream of Filter pushes. */
  pushes(stream: Stream): Promise<void>
  /** The node has named another node, by peer exchange. */
  discovered(peer: PeerInfo): void
  closed(): void
}

export class DialTimeoutError extends Error {
  override name = 'DialTimeoutError'
}

/**
 * Connects under a new peer id. nwaku does not notice a connection that has died silently: it goes on pushing to it,
 * and admits only two connections for a peer id. A client that kept its id would be shut out for minutes.
 */
export async function dial(network: Network, address: string, events: LinkEvents): Promise<Link> {
  const libp2p = (await createLibp2pAndUpdateOptions({
    networkConfig: { clusterId: network.clusterId, numShardsInCluster: network.shards },
    discovery: { dns: false, peerExchange: network.discovery, peerCache: false },
    libp2p: {
      hideWebSocketInfo: true,
      filterMultiaddrs: false,
      // In a browser the default refuses `ws://` and private addresses, which a chosen node may well have.
      connectionGater: { denyDialMultiaddr: () => false },
      streamMuxers: [batchingMplex],
      connectionMonitor: { enabled: false },
    },
  })) as unknown as Libp2p
  const stop = (): void => void Promise.resolve(libp2p.stop()).catch(console.error)
  let offered: string[] | undefined
  libp2p.addEventListener('peer:identify', ({ detail }) => (offered = detail.protocols))
  libp2p.addEventListener('peer:discovery', ({ detail }) => events.discovered(detail))
  libp2p.addEventListener('connection:close', () => events.closed())
  await libp2p.handle(
    protocols.deliver,
    ({ stream }) => void events.pushes(stream).catch((error: Error) => stream.abort(error)),
    { maxInboundStreams: 100 },
  )

  const signal = AbortSignal.timeout(dialTimeoutMs)
  try {
    const connection = await libp2p.dial(multiaddr(address), { signal })
    return {
      connection,
      get offered() {
        return offered
      },
      close() {
        connection.abort(new Error('Dropped'))
        stop()
      },
    }
  } catch (error) {
    stop()
    throw signal.aborted ? new DialTimeoutError('The node did not answer the dial.') : error
  }
}
