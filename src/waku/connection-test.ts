import { memoryDisk } from '../storage/disk.ts'
import type { WakuClient } from './client.ts'
import { explainPeer } from './health.ts'
import { canPush, canStore, type PeerStatus } from './types.ts'
import { serves, shardOf } from './shards.ts'
import { sleep } from '../async/loop.ts'

export const probeSteps = ['connect', 'publish', 'receive', 'read'] as const
export type ProbeStep = (typeof probeSteps)[number]

/** What came of sending one test message through one node. */
export interface Finding {
  address: string
  passed: ProbeStep[]
  /** The first step that failed, and its likely cause. */
  failure?: { step: ProbeStep; cause: string }
  /** Something that is amiss, though the message got through. */
  note?: string
}

const connectTimeoutMs = 10_000
const deliveryTimeoutMs = 6000

async function within(ms: number, condition: () => boolean | Promise<boolean>): Promise<boolean> {
  const deadline = performance.now() + ms
  for (let pause = 50; !(await condition()); pause = Math.min(1000, pause * 2)) {
    if (performance.now() > deadline) return false
    await sleep(pause)
  }
  return true
}

/** Publishes a message through each node, waits for its push, and reads it back from that node's Store. */
export async function testConnection(client: WakuClient): Promise<Finding[]> {
  if (!(await within(connectTimeoutMs, () => !!client.node))) {
    throw new Error('The Waku client did not start. Check your connection, and reload the page.')
  }
  const node = client.node!
  await node.check()
  await within(connectTimeoutMs, () => client.peers.length > 0 && client.peers.every((p) => p.state !== 'connecting'))
  if (client.peers.length === 0) throw new Error('No Waku node is known. Add one below.')
  await client.clock.check(node, client.peers, { thorough: true })

  const topic = client.probeTopic()
  const channel = client.open({
    topic,
    since: client.clock.now(),
    disk: memoryDisk(),
    accept: async (envelopes) => envelopes.map(({ hash }) => [{ id: hash, value: true }]),
  })
  try {
    await client.subscribe()
    const heard = (hash: string): boolean => channel.lastHeard.has(hash)
    return await Promise.all(client.peers.map((peer) => probe(client, peer, topic, heard)))
  } finally {
    client.close(channel)
  }
}

async function probe(
  client: WakuClient,
  peer: PeerStatus,
  topic: string,
  heard: (hash: string) => boolean,
): Promise<Finding> {
  const { address } = peer
  const { network } = client.options
  const node = client.node!
  const passed: ProbeStep[] = []
  const failed = (step: ProbeStep, cause: string): Finding => ({ address, passed, failure: { step, cause } })

  if (peer.state !== 'connected') return failed('connect', explainPeer(peer) ?? 'It has not answered yet.')
  if (!serves(network, peer, topic)) {
    const shards = `It serves shard ${peer.shards!.join(', ')}, and polls go to shard ${shardOf(network, topic)}.`
    return failed('connect', `Wrong shard. ${shards} Check the sharding.`)
  }
  passed.push('connect')
  if (!canPush(peer)) return failed('publish', 'It does not offer Light Push.')

  const payload = new TextEncoder().encode(address)
  const { hash, refusal } = await node.push(address, { topic, payload, timestamp: client.clock.now() })
  const stores = canStore(peer) ? [peer] : client.peers.filter(canStore)
  const holds = async (store: PeerStatus): Promise<boolean> =>
    (await node.query(store.address, { hashes: [hash], limit: 1 })).envelopes.some((one) => one.hash === hash)
  let storeError: string | undefined
  const isStored = (): Promise<boolean> =>
    Promise.all(stores.map(holds)).then(
      (answers) => ((storeError = undefined), answers.includes(true)),
      (error: Error) => ((storeError = error.message), false),
    )
  const [received, stored] = await Promise.all([
    within(deliveryTimeoutMs, () => heard(hash)),
    within(deliveryTimeoutMs, isStored),
  ])

  if (!received && !stored) {
    return failed('publish', refusal ? explainRefusal(refusal) : 'It accepted the message and then discarded it.')
  }
  passed.push('publish')
  if (received) passed.push('receive')
  if (stored) passed.push('read')
  if (!received) return failed('receive', 'It stored the message and did not push it. New messages will be slow.')
  if (stores.length === 0) return failed('read', 'It does not offer Store, and no other connected node does.')
  if (storeError) return failed('read', `Its Store is failing. ${storeError}`)
  if (!stored) {
    const clock = 'A node does that when its clock and this device’s are more than 20 seconds apart'
    return failed('read', `It delivered the message and did not store it. ${clock}, or when its Store is off.`)
  }
  const lone = 'It has no other node to relay to, so only its own clients get what is sent through it.'
  return { address, passed, note: refusal && lone }
}

function explainRefusal(refusal: string): string {
  const likely = /^504|RLN/i.test(refusal)
    ? 'Its network wants an RLN proof, which Hustings cannot make. Use a node that does not.'
    : /^505|not_published/.test(refusal)
      ? 'It has nobody to relay to on this shard. Check the sharding.'
      : ''
  return `Publishing was refused: “${refusal}”. ${likely}`.trim()
}
