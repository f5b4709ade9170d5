import { defineStore } from 'pinia'
import { shallowRef } from 'vue'
import { disk, secretDisk } from '../storage/instances.ts'
import { WakuClient } from './client.ts'
import { connecting, judgeHealth, knownRefusal, type Health } from './health.ts'
import { startInWorker } from './node/in-worker.ts'
import type { OutboxItem } from './outbox/outbox.ts'
import { openTabChannel } from './tabs/tab-channel.ts'
import type { LightNode, LightNodeEvents, Network, PeerStatus, Refusal } from './types.ts'

const shardKeyRecord = 'settings/shard-key'

async function startNode(network: Network, events: LightNodeEvents): Promise<LightNode> {
  // A browser may never again load a module that failed once. The tab then runs a light node of its own.
  const sharing = await import('./tabs/shared-node.ts').catch(() => undefined)
  return sharing ? sharing.startSharedNode(network, events, startInWorker) : startInWorker(network, events)
}

/** The page's one Waku client, and its state in a form that components can watch. */
export const useWaku = defineStore('waku', () => {
  const peers = shallowRef<PeerStatus[]>([])
  const outbox = shallowRef<ReadonlyMap<string, OutboxItem>>(new Map())
  const health = shallowRef<Health>(connecting)
  /** Set when the network is known to refuse what this browser would send. */
  const refusal = shallowRef<Refusal>()
  /** Whether the user has entered the members' key of a protected network. */
  const hasShardKey = shallowRef(false)
  /** Network time less device time. */
  const clockOffset = shallowRef(0)
  /** The network's time, once a second. */
  const now = shallowRef(Date.now())
  const keyChanges = openTabChannel('hustings/shard-key', () => void loadShardKey())
  let started: WakuClient | undefined
  let isKeyLoaded = false
  let isMirrorDue = false

  function client(): WakuClient {
    if (!started) throw new Error('Waku has not been started.')
    return started
  }

  /** Copies the client's state into the refs, once for a burst of changes. */
  function mirror(): void {
    if (isMirrorDue) return
    isMirrorDue = true
    setTimeout(() => {
      isMirrorDue = false
      peers.value = client().peers
      outbox.value = new Map(client().outbox.items)
      health.value = judgeHealth(client())
      refusal.value = isKeyLoaded ? knownRefusal(client()) : undefined
      hasShardKey.value = client().options.shardKey !== undefined
      clockOffset.value = client().clock.offset
      now.value = client().clock.now()
    }, 20)
  }

  /** The light node's code is fetched only once `shown` resolves, so that it does not delay the first screen. */
  function start(appName: string, network: Network, shown: Promise<unknown>): void {
    started = new WakuClient({
      appName,
      network,
      disk,
      startNode: (...options) => shown.then(() => startNode(...options)),
      changed: mirror,
    })
    void loadShardKey()
    setInterval(() => (now.value = client().clock.now()), 1000)
    setInterval(mirror, 10_000)
    addEventListener('online', retryNow)
    document.addEventListener('resume', retryNow)
    document.addEventListener('visibilitychange', () => {
      if (!document.hidden) retryNow()
    })
  }

  /** Dials, reads and sends now, without waiting for the next turn. */
  function retryNow(): void {
    client().wake()
  }

  async function dial(address: string): Promise<void> {
    await client().node?.check(address)
  }

  async function loadShardKey(): Promise<void> {
    const key = await secretDisk.get<string>(shardKeyRecord)
    isKeyLoaded = true
    if (key !== client().options.shardKey) await client().setShardKey(key)
    mirror()
  }

  /** Keeps the members' key for every tab of this browser, or forgets it. */
  async function saveShardKey(key: string | undefined): Promise<void> {
    if (key === undefined) await secretDisk.remove([shardKeyRecord])
    else await secretDisk.put(shardKeyRecord, key)
    keyChanges?.postMessage('changed')
    await client().setShardKey(key)
  }

  return { peers, outbox, health, refusal, hasShardKey, clockOffset, now, client, start, retryNow, dial, saveShardKey }
})
