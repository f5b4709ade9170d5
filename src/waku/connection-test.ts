import { memoryDisk } from '../storage/disk.ts'
import type { WakuClient } from './client.ts'
import { explainPeer } from './wording.ts'
import {
  canPush,
  canStore,
  type LightNode,
  type PeerProblem,
  type PeerStatus,
  type PushResult,
  type Refusal,
} from './types.ts'
import { serves, shardOf } from './shards.ts'
import { sleep } from '../async/loop.ts'

export const probeSteps = ['connect', 'publish', 'receive', 'read'] as const
export type ProbeStep = (typeof probeSteps)[number]

export type FailureCode =
  | PeerProblem
  | Refusal
  | 'wrong-shard'
  | 'no-light-push'
  | 'refused'
  | 'discarded'
  | 'not-pushed'
  | 'no-store'
  | 'store-failing'
  | 'not-stored'

/** What came of sending one test message through one node. */
export interface Finding {
  address: string
  passed: ProbeStep[]
  /** Steps that the node leaves to others, as one that only pushes or only stores does. */
  skipped: ProbeStep[]
  /** The first step that failed, and its likely cause. */
  failure?: { step: ProbeStep; code: FailureCode; cause: string }
  /** Something that is amiss, though the message got through. */
  note?: string
}

type Outcome = Pick<Finding, 'failure' | 'note'> & { passed: ProbeStep[]; skipped?: ProbeStep[] }

const connectTimeoutMs = 10_000
const deliveryTimeoutMs = 6000

const relayAdvice = 'Check that the nodes relay to each other, and that their clocks are right.'
const refusalAdvice = {
  rln: 'Its network wants an RLN proof, which Hustings cannot make. Use a node that does not.',
  'shard-key':
    'Its shards are protected. It needs the current members’ key, and a clock that is within five minutes of its own.',
  // The message passed the node's checks, and still went nowhere.
  accepted: 'It has nobody to relay to on this shard. Check the sharding.',
}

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
    const problems = new Map(client.peers.map((peer) => [peer, connectProblem(client, peer, topic)]))
    const usable = client.peers.filter((peer) => !problems.get(peer))
    const stores = usable.filter(canStore)
    const sent = new Map<PeerStatus, PushResult>()
    await Promise.all(
      usable.filter(canPush).map(async (peer) => {
        const message = { topic, payload: new TextEncoder().encode(peer.address), timestamp: client.clock.now() }
        sent.set(peer, await node.push(peer.address, message))
      }),
    )
    const outcomeOf = async (peer: PeerStatus): Promise<Outcome> => {
      const failure = problems.get(peer)
      if (failure) return { passed: [], failure }
      const push = sent.get(peer)
      if (!push) return testStoreOnly(node, peer, [...sent.values()])
      return testPusher(node, peer, push, stores, () => channel.lastHeard.has(push.hash))
    }
    return await Promise.all(
      [...problems.keys()].map(async (peer) => ({ address: peer.address, skipped: [], ...(await outcomeOf(peer)) })),
    )
  } finally {
    client.close(channel)
  }
}

function connectProblem({ options: { network } }: WakuClient, peer: PeerStatus, topic: string): Finding['failure'] {
  if (peer.state !== 'connected') {
    return { step: 'connect', code: peer.problem ?? 'stalled', cause: explainPeer(peer) ?? 'It has not answered yet.' }
  }
  if (serves(network, peer, topic)) return undefined
  const shards = `It serves shard ${peer.shards!.join(', ')}, and polls go to shard ${shardOf(network, topic)}.`
  return { step: 'connect', code: 'wrong-shard', cause: `Wrong shard. ${shards} Check the sharding.` }
}

/** Waits until one of the Stores returns one of the messages. `error` is set if they were failing at the end. */
async function readBack(
  node: LightNode,
  stores: PeerStatus[],
  hashes: string[],
): Promise<{ isStored: boolean; error?: string }> {
  let error: string | undefined
  const isStored = await within(deliveryTimeoutMs, async () => {
    const answers = await Promise.allSettled(stores.map(({ address }) => node.query(address, { hashes, limit: 1 })))
    error = answers.find((answer) => answer.status === 'rejected')?.reason.message
    const envelopes = answers.flatMap((answer) => (answer.status === 'fulfilled' ? answer.value.envelopes : []))
    return envelopes.some(({ hash }) => hashes.includes(hash))
  })
  return { isStored, error }
}

/** Follows the message that went through this node. One that keeps no history must get it to a node that does. */
async function testPusher(
  node: LightNode,
  peer: PeerStatus,
  push: PushResult,
  stores: PeerStatus[],
  wasHeard: () => boolean,
): Promise<Outcome> {
  const [isReceived, { isStored, error }] = await Promise.all([
    within(deliveryTimeoutMs, wasHeard),
    readBack(node, canStore(peer) ? [peer] : stores, [push.hash]),
  ])
  if (!isReceived && !isStored) return { passed: ['connect'], failure: { step: 'publish', ...whyUnpublished(push) } }

  const passed: ProbeStep[] = ['connect', 'publish']
  if (isReceived) passed.push('receive')
  if (isStored && canStore(peer)) passed.push('read')
  const failed = (step: ProbeStep, code: FailureCode, cause: string): Outcome => ({
    passed,
    failure: { step, code, cause },
  })
  if (!isReceived) {
    return failed('receive', 'not-pushed', 'It stored the message and did not push it. New messages will be slow.')
  }
  if (stores.length === 0)
    return failed('read', 'no-store', 'It does not offer Store, and no other connected node does.')
  if (!canStore(peer)) {
    if (isStored)
      return { passed, skipped: ['read'], note: 'It keeps no history, and another node stored the message.' }
    return failed('read', 'not-stored', `It delivered the message, and no Store node got it. ${relayAdvice}`)
  }
  if (error) return failed('read', 'store-failing', `Its Store is failing. ${error}`)
  if (!isStored) {
    const clock = 'A node does that when its clock and this device’s are more than 20 seconds apart'
    return failed(
      'read',
      'not-stored',
      `It delivered the message and did not store it. ${clock}, or when its Store is off.`,
    )
  }
  const lone = 'It has no other node to relay to, so only its own clients get what is sent through it.'
  return { passed, note: push.refusal && lone }
}

/** A node without Light Push is tested with the messages that went through the others. */
async function testStoreOnly(node: LightNode, peer: PeerStatus, pushes: PushResult[]): Promise<Outcome> {
  if (pushes.length === 0 || !canStore(peer)) {
    const cause = `It does not offer Light Push${canStore(peer) ? ', and no other connected node does' : ' or Store'}.`
    return { passed: ['connect'], failure: { step: 'publish', code: 'no-light-push', cause } }
  }
  const skipped: ProbeStep[] = ['publish', 'receive']
  const hashes = pushes.map(({ hash }) => hash)
  const { isStored, error } = await readBack(node, [peer], hashes)
  if (isStored) return { passed: ['connect', 'read'], skipped, note: 'It only keeps history.' }
  const failure: Finding['failure'] = error
    ? { step: 'read', code: 'store-failing', cause: `Its Store is failing. ${error}` }
    : { step: 'read', code: 'not-stored', cause: `It stored nothing that was sent through the others. ${relayAdvice}` }
  return { passed: ['connect'], skipped, failure }
}

function whyUnpublished({ refusal, verdict }: PushResult): { code: FailureCode; cause: string } {
  if (!refusal) return { code: 'discarded', cause: 'It accepted the message and then discarded it.' }
  const refused = `Publishing was refused: “${refusal}”.`
  if (!verdict) return { code: 'refused', cause: refused }
  return { code: verdict === 'accepted' ? 'refused' : verdict, cause: `${refused} ${refusalAdvice[verdict]}` }
}
