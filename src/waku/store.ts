import { defineStore } from 'pinia'
import { shallowRef } from 'vue'
import { disk } from '../storage/instances.ts'
import { WakuClient } from './client.ts'
import { connecting, judgeHealth, knownRefusal, type Health } from './health.ts'
import type { Network, PeerStatus, Refusal } from './types.ts'
import { startInWorker } from './node/in-worker.ts'
import type { OutboxItem } from './outbox/outbox.ts'

/** The page's one Waku client, and its state in a form that components can watch. */
export const useWaku = defineStore('waku', () => {
  const peers = shallowRef<PeerStatus[]>([])
  const outbox = shallowRef<ReadonlyMap<string, OutboxItem>>(new Map())
  const health = shallowRef<Health>(connecting)
  /** Set when the network is known to refuse what this browser would send. */
  const refusal = shallowRef<Refusal>()
  /** Network time less device time. */
  const clockOffset = shallowRef(0)
  /** The network's time, once a second. */
  const now = shallowRef(Date.now())
  let started: WakuClient | undefined
  let stale = false

  function client(): WakuClient {
    if (!started) throw new Error('Waku has not been started.')
    return started
  }

  function mirror(): void {
    if (stale) return
    stale = true
    setTimeout(() => {
      stale = false
      peers.value = client().peers
      outbox.value = new Map(client().outbox.items)
      health.value = judgeHealth(client())
      refusal.value = knownRefusal(client())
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
      startNode: (...options) => shown.then(() => startInWorker(...options)),
      changed: mirror,
    })
    mirror()
    setInterval(() => (now.value = client().clock.now()), 1000)
    setInterval(mirror, 10_000)
    const wake = (): void => client().wake()
    addEventListener('online', wake)
    document.addEventListener('resume', wake)
    document.addEventListener('visibilitychange', () => document.hidden || wake())
  }

  return { peers, outbox, health, refusal, clockOffset, now, client, start }
})
