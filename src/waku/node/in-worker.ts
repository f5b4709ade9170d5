import { transfer, wrap } from 'comlink'
import type { Envelope, LightNode, LightNodeEvents, Network, PeerStatus } from '../types.ts'
import type { WorkerStart } from './worker.ts'

/** Starts the light node in a worker, where its encryption cannot hold up the page. */
export function startInWorker(network: Network, events: LightNodeEvents): Promise<LightNode> {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' })
  const { port1, port2 } = new MessageChannel()
  port1.onmessage = ({ data }: MessageEvent<{ peers: PeerStatus[] } | { envelope: Envelope }>) =>
    'peers' in data ? events.peers(data.peers) : events.message(data.envelope)
  return new Promise((resolve, reject) => {
    worker.onerror = () => reject(new Error('The Waku worker could not be loaded.'))
    wrap<WorkerStart>(worker)(network, transfer(port2, [port2])).then((node) => resolve(node as LightNode), reject)
  }).catch((error: unknown) => {
    worker.terminate()
    throw error
  }) as Promise<LightNode>
}
