import { expose, proxy } from 'comlink'
import type { LightNode, Network } from '../types.ts'
import { startLightNode } from './light-node.ts'

async function start(network: Network, events: MessagePort): Promise<LightNode> {
  return proxy(
    await startLightNode(network, {
      peers: (peers) => events.postMessage({ peers }),
      message: (envelope) => events.postMessage({ envelope }),
    }),
  )
}

export type WorkerStart = typeof start

expose(start)
