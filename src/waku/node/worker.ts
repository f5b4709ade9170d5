import { expose, proxy } from 'comlink'
import type { LightNode, Network } from '../types.ts'
import { startLightNode } from './light-node.ts'

async function start(network: Network, events: MessagePort): Promise<LightNode> {
  const node = await startLightNode(network, {
    peers: (peers) => events.postMessage({ peers }),
    message: (envelope) => events.postMessage({ envelope }),
  })
  async function stop(): Promise<void> {
    await node.stop()
    // The worker ends once the answer to this call has gone out.
    setTimeout(() => self.close())
  }
  return proxy({ ...node, stop })
}

export type WorkerStart = typeof start

expose(start)
