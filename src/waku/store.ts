import { defineStore } from 'pinia'
import { shallowRef } from 'vue'
import type { WakuClient } from './client.ts'
import { loadSpareWorker } from './node/spare-worker.ts'
import type { OutboxItem } from './outbox/outbox.ts'
import { isNodeInOtherTab } from './tabs/node-lock.ts'
import { connecting, type Health, type Network, type PeerStatus, type Refusal } from './types.ts'

interface WakuSettings {
  appName: string
  network: Network
  /** The light node's code is fetched only once this resolves. */
  shown: Promise<unknown>
}

/**
 * The state of the page's one Waku client, in a form that components can watch. This store is on the first screen,
 * and the client is not: `page-client.ts` makes it, and keeps these values up to date.
 */
export const useWaku = defineStore('waku', () => {
  const settings = shallowRef<WakuSettings>()
  const peers = shallowRef<PeerStatus[]>([])
  const outbox = shallowRef<ReadonlyMap<string, OutboxItem>>(new Map())
  /** How many messages are on their way. */
  const pending = shallowRef(0)
  const health = shallowRef<Health>(connecting)
  /** Set when the network is known to refuse what this browser would send. */
  const refusal = shallowRef<Refusal>()
  /** Whether the user has entered the members' key of a protected network. */
  const hasShardKey = shallowRef(false)
  /** Network time less device time. */
  const clockOffset = shallowRef(0)
  /** The network's time, once a second. */
  const now = shallowRef(Date.now())
  let attached: WakuClient | undefined

  function start(appName: string, network: Network, shown: Promise<unknown>): void {
    settings.value = { appName, network, shown }
    void Promise.all([isNodeInOtherTab(), shown]).then(([isShared]) => isShared || loadSpareWorker())
    void shown.then(async () => (await import('./page-client.ts')).useWakuClient())
  }

  function attach(client: WakuClient): void {
    attached = client
  }

  /** Code that may run just after the first screen calls `useWakuClient`, which never finds it missing. */
  function client(): WakuClient {
    if (!attached) throw new Error('Waku has not been started.')
    return attached
  }

  /** Dials, reads and sends now, without waiting for the next turn. */
  function retryNow(): void {
    attached?.wake()
  }

  async function dial(address: string): Promise<void> {
    await attached?.node?.check(address)
  }

  /** Keeps the members' key for every tab of this browser, or forgets it. */
  async function saveShardKey(key: string | undefined): Promise<void> {
    await (await import('./page-client.ts')).saveShardKey(key)
  }

  const state = { settings, peers, outbox, pending, health, refusal, hasShardKey, clockOffset, now }
  return { ...state, start, attach, client, retryNow, dial, saveShardKey }
})
