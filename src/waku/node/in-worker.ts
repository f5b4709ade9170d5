import { transfer, wrap } from 'comlink'
import type { Envelope, LightNode, LightNodeEvents, Network, PeerStatus } from '../types.ts'
import { takeWorker } from './spare-worker.ts'
import type { WorkerStart } from './worker.ts'

/** Starts the light node in a worker, where its encryption cannot hold up the page. */
export function startInWorker(network: Network, events: LightNodeEvents): Promise<LightNode> {
  const { worker, failure } = takeWorker()
  const { port1, port2 } = new MessageChannel()
  port1.onmessage = ({ data }: MessageEvent<{ peers: PeerStatus[] } | { envelope: Envelope }>) =>
    'peers' in data ? events.peers(data.peers) : events.message(data.envelope)
  return new Promise((resolve, reject) => {
    void failure.then(() => reject(new Error('The Waku worker could not be loaded.')))
    wrap<WorkerStart>(worker)(network, transfer(port2, [port2])).then((node) => resolve(node as LightNode), reject)
  }).catch((error: unknown) => {
    worker.terminate()
    throw error
  }) as Promise<LightNode>
}
