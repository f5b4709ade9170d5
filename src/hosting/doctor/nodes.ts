import type { Config } from '../../config/schema.ts'
import { memoryDisk } from '../../storage/disk.ts'
import { formatSpan } from '../../ui/format/time.ts'
import { WakuClient } from '../../waku/client.ts'
import { probeSteps, testConnection, type FailureCode, type Finding } from '../../waku/connection-test.ts'
import { startLightNode } from '../../waku/node/light-node.ts'
import { parseShardKey } from '../../waku/shard-key.ts'
import { canStore } from '../../waku/types.ts'
import { checkClock } from './clock.ts'
import type { Check, Section } from './report.ts'

const stepNames = { connect: 'connect', publish: 'publish', receive: 'receive', read: 'read back' }

const remedies: Record<FailureCode, string> = {
  unreachable: 'Check that the node runs, its DNS name, certificate and firewall, and the peer id in its address.',
  'possibly-full': 'Raise max-connections on the node, and check the peer id in its address.',
  crowded: 'Set ip-colocation-limit = 0 on the node.',
  insecure: 'Put a TLS proxy before the node, and name it with /wss.',
  'wrong-cluster': "Make waku.clusterId the same as the node's cluster-id.",
  stalled: "Look at the node's log and load, and restart it.",
  'rate-limited': "Raise the node's rate-limit.",
  'wrong-shard': "Make waku.shards the same as the node's num-shards-in-network, and have it serve every shard.",
  rln: 'Run nodes of your own, with RLN off: see hustings nodes --help.',
  'shard-key':
    "Put the members' key in HUSTINGS_MEMBER_KEY. waku.shardPublicKey must be the node's protected-shard key.",
  refused: "Look at the node's log, and check that its staticnode list names the other nodes.",
  discarded: "Look at the node's log, and check that it has relay = true and serves this shard.",
  'no-light-push': 'Set lightpush = true on at least one node.',
  'not-pushed': 'Set filter = true on the node, and raise its filter-max-peers-to-serve.',
  'no-store': 'Set store = true on at least one node.',
  'store-failing': "Look at the node's log, and at the free space on its disk.",
  'not-stored': "Synchronise the node's clock, check the free space on its disk, and that the nodes reach each other.",
}

/** Node dials plain `ws://` anywhere. The page's Content-Security-Policy allows it to these two names only. */
function checkTls(address: string): Check[] {
  if (/\/(wss|tls)\//.test(address) || /^\/\w+\/(localhost|127\.0\.0\.1)\//.test(address)) return []
  return [{ name: 'TLS', result: 'FAILED', detail: 'The page may not use plain ws://.', remedy: remedies.insecure }]
}

function checkSteps({ passed, skipped, failure, note }: Finding): Check[] {
  return probeSteps.map((step) => {
    const name = stepNames[step]
    if (failure?.step === step) return { name, result: 'FAILED', detail: failure.cause, remedy: remedies[failure.code] }
    // The only note on a node that offers every step is that it has nobody to relay to.
    if (step === 'publish' && note && skipped.length === 0) {
      const remedy =
        'Check that each node has the others as staticnode and can reach their relay port, then restart it.'
      return { name, result: 'warning', detail: note, remedy }
    }
    if (passed.includes(step)) return { name, result: 'ok' }
    return { name, result: 'skipped', detail: skipped.includes(step) ? 'This node leaves that to others.' : undefined }
  })
}

async function checkOldestMessage(client: WakuClient, address: string): Promise<Check> {
  const name = 'oldest message'
  const [oldest] = (await client.node!.query(address, { limit: 1 })).envelopes
  const ageMs = oldest ? Math.max(0, client.clock.now() - oldest.timestamp) : 0
  const detail = oldest ? `${formatSpan(ageMs)} old.` : 'It has none.'
  // A quiet network has no message at the very edge of its retention.
  if (ageMs >= 0.9 * client.retention) return { name, result: 'ok', detail }
  const remedy =
    `None, if the node is that new. Otherwise it keeps less than the ${formatSpan(client.retention)} ` +
    'of waku.retentionSeconds: raise its retention, or lower that number.'
  return { name, result: 'warning', detail, remedy }
}

/** `pushers` are the nodes that have published the test message. */
async function checkNode(client: WakuClient, finding: Finding, pushers: string[]): Promise<Section> {
  const { address, passed, skipped } = finding
  const hasStore = passed.includes('connect') && client.peers.some((peer) => peer.address === address && canStore(peer))
  const pusher = skipped.includes('publish') ? pushers[0] : pushers.find((one) => one === address)

  async function askStore(name: string, check: false | (() => Promise<Check>)): Promise<Check> {
    if (!hasStore || !check) return { name, result: 'skipped' }
    try {
      return await check()
    } catch (error) {
      return { name, result: 'FAILED', detail: (error as Error).message, remedy: remedies['store-failing'] }
    }
  }
  const clock = await askStore('clock', pusher !== undefined && (() => checkClock(client, address, pusher)))
  const oldest = await askStore('oldest message', () => checkOldestMessage(client, address))
  return { title: `Waku node ${address}`, checks: [...checkTls(address), ...checkSteps(finding), clock, oldest] }
}

/** Runs the Network page's connection test with the page's own client, and adds what only a host needs to know. */
export async function checkNodes({ appName, waku }: Config, keyText?: string): Promise<Section[]> {
  const shardKey = keyText && waku.shardPublicKey ? parseShardKey(keyText, waku.shardPublicKey) : undefined
  const client = new WakuClient({ appName, network: waku, shardKey, disk: memoryDisk(), startNode: startLightNode })
  try {
    const findings = await testConnection(client)
    const pushers = findings.filter(({ passed }) => passed.includes('publish')).map(({ address }) => address)
    return await Promise.all(findings.map((finding) => checkNode(client, finding, pushers)))
  } catch (error) {
    const detail = client.node && client.peers.length === 0 ? 'Discovery found no node.' : (error as Error).message
    const remedy = 'Name your nodes in waku.peers: see hustings nodes --help.'
    return [{ title: 'Waku network', checks: [{ name: 'connect', result: 'FAILED', detail, remedy }] }]
  } finally {
    await client.stop()
  }
}
