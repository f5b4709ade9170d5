import { disk, secretDisk } from '../storage/instances.ts'
import { WakuClient } from './client.ts'
import { judgeHealth, knownRefusal } from './health.ts'
import { startInWorker } from './node/in-worker.ts'
import { dropSpareWorker } from './node/spare-worker.ts'
import { isPending } from './outbox/outbox.ts'
import { useWaku } from './store.ts'
import { startSharedNode } from './tabs/shared-node.ts'
import { openTabChannel } from './tabs/tab-channel.ts'
import type { LightNode, LightNodeEvents, Network } from './types.ts'

const shardKeyRecord = 'settings/shard-key'

let started: WakuClient | undefined
let keyChanges: BroadcastChannel | undefined
let isKeyLoaded = false
let isMirrorDue = false

/** The page's one Waku client. The first call starts it. */
export function useWakuClient(): WakuClient {
  if (started) return started
  const waku = useWaku()
  if (!waku.settings) throw new Error('Waku has not been started.')
  const { appName, network, shown } = waku.settings
  const client = new WakuClient({
    appName,
    network,
    disk,
    startNode: (...options) => shown.then(() => startNode(...options)),
    changed: mirror,
  })
  started = client
  waku.attach(client)

  keyChanges = openTabChannel('hustings/shard-key', () => void loadShardKey())
  void loadShardKey()
  setInterval(() => (waku.now = client.clock.now()), 1000)
  setInterval(mirror, 10_000)
  addEventListener('online', () => client.wake())
  document.addEventListener('resume', () => client.wake())
  document.addEventListener('visibilitychange', () => {
    if (!document.hidden) client.wake()
  })
  return client
}

function startNode(network: Network, events: LightNodeEvents): Promise<LightNode> {
  // Of two tabs that open at once, each loads a worker, and only one comes to run the light node.
  setTimeout(dropSpareWorker, 5000)
  return startSharedNode(network, events, startInWorker)
}

/** Copies the client's state into the store, once for a burst of changes. */
function mirror(): void {
  if (isMirrorDue) return
  isMirrorDue = true
  setTimeout(() => {
    isMirrorDue = false
    const [waku, client] = [useWaku(), useWakuClient()]
    waku.peers = client.peers
    waku.outbox = new Map(client.outbox.items)
    waku.pending = [...client.outbox.items.values()].filter(isPending).length
    waku.health = judgeHealth(client)
    waku.refusal = isKeyLoaded ? knownRefusal(client) : undefined
    waku.hasShardKey = client.options.shardKey !== undefined
    waku.clockOffset = client.clock.offset
    waku.now = client.clock.now()
  }, 20)
}

async function loadShardKey(): Promise<void> {
  const client = useWakuClient()
  const key = await secretDisk.get<string>(shardKeyRecord)
  isKeyLoaded = true
  if (key !== client.options.shardKey) await client.setShardKey(key)
  mirror()
}

export async function saveShardKey(key: string | undefined): Promise<void> {
  const client = useWakuClient()
  if (key === undefined) await secretDisk.remove([shardKeyRecord])
  else await secretDisk.put(shardKeyRecord, key)
  keyChanges?.postMessage('changed')
  await client.setShardKey(key)
}
