import type { WakuClient } from './client.ts'
import { connecting, type Health, canPush, canStore, publicClusterId, type Refusal } from './types.ts'
import { isPending } from './outbox/outbox.ts'

/** Why a message that is signed now would not get out, if that is known beforehand. */
export function knownRefusal({ peers, options }: WakuClient): Refusal | undefined {
  if (options.network.shardPublicKey && !options.shardKey) return 'shard-key'
  const verdicts = peers.filter(canPush).map((peer) => peer.publishing)
  if (verdicts.includes('accepted')) return undefined
  if (verdicts.includes('shard-key')) return 'shard-key'
  if (verdicts.includes('rln') || options.network.clusterId === publicClusterId) return 'rln'
  return undefined
}

function whyOffline({ peers }: WakuClient): string {
  if (peers.some(({ problem }) => problem === 'crowded')) {
    return 'Too many browsers share this IP address, so they take turns at the Waku node. What you sign goes out at once.'
  }
  const full = peers.some(({ problem }) => problem === 'possibly-full') ? ' The nodes may be full.' : ''
  return `No Waku node answers.${full} What you sign waits in this browser, and goes out when one does.`
}

/** Judges by what arrives and what gets stored. A connection alone proves neither. */
export function judgeHealth(client: WakuClient): Health {
  const { peers, outbox, startFailed, node, options } = client
  const degraded = (sentence: string): Health => ({ level: 'degraded', sentence })
  if (!peers.some((peer) => peer.state === 'connected')) {
    const searching = options.network.discovery && performance.now() < 30_000
    if (!startFailed && (!node || searching || peers.some((peer) => peer.state === 'connecting'))) return connecting
    return { level: 'offline', sentence: whyOffline(client) }
  }
  const topic = client.probeTopic()
  if (!peers.some((peer) => peer.state === 'connected' && client.serves(peer, topic))) {
    return { level: 'offline', sentence: 'No connected Waku node is on the shard that Hustings uses.' }
  }
  const stuck = [...outbox.items.values()].find((item) => isPending(item) && item.attempts >= 3)
  if (stuck) return degraded(`A message has not been stored yet, and is being tried again. ${stuck.problem ?? ''}`)
  if (!peers.some(canStore)) return degraded('No connected node keeps history, so earlier messages cannot be read.')
  if (!peers.some(canPush)) return degraded('No connected node takes messages, so nothing can be sent.')
  if (!client.pushesArrive) {
    return degraded('Messages are not arriving live. They are fetched every few seconds instead.')
  }
  if (peers.some((peer) => peer.chosen && peer.state === 'down')) {
    return degraded('A Waku node does not answer. Messages go through the others; results may be incomplete.')
  }
  const sending = knownRefusal(client) ? ', but yours may be refused' : ' and being stored'
  return { level: 'live', sentence: `Messages are arriving${sending}.` }
}
