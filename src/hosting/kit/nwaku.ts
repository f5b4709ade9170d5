import { ports, retentionSeconds, type Fleet, type FleetNode } from './fleet.ts'

/** Room for 2,000 browsers, and for the dead connection that each may leave behind when its network changes. */
export const maxConnections = 4096

const relayAddress = (host: string): string => `/dns4/${host}/tcp/${ports.relay}`

/** The settings of one node, for nwaku v0.36.0. They hold its private key. */
export function nwakuToml(fleet: Fleet, node: FleetNode): string {
  const others = fleet.nodes.filter((other) => other !== node)
  const staticNodes = others.map(({ host, peerId }) => `"${relayAddress(host)}/p2p/${peerId}"`)
  const protection = fleet.memberKey
    ? `
# Only messages that are signed with the members' key are relayed and stored. This is its public half.
protected-shard = ["0:${fleet.memberKey.publicKey}"]
`
    : ''

  return `# The Waku node of ${node.host}. Keep this file private: whoever has the key can pose as this node.
# The key fixes the peer id that config.json names, ${node.peerId}.
nodekey = "${node.nodeKey}"

cluster-id = ${fleet.clusterId}
num-shards-in-network = 1
shard = [0]
${protection}
relay = true
filter = true
lightpush = true
store = true
legacy-store = false
rln-relay = false

# config.json's retentionSeconds must never be higher than this.
store-message-retention-policy = "time:${retentionSeconds}"
store-message-db-url = "sqlite://store.sqlite3"

# Browsers come in through Caddy, which adds TLS.
websocket-support = true
websocket-port = ${ports.websocket}
max-connections = ${maxConnections}
# A lost connection keeps its subscription for five minutes.
filter-max-peers-to-serve = ${2 * maxConnections}
# Behind Caddy all browsers have one address, and by default a sixth would evict the first.
ip-colocation-limit = 0

# The nodes relay to each other, and look for nobody else.
tcp-port = ${ports.relay}
staticnode = [${staticNodes.join(', ')}]
ext-multiaddr = ["${relayAddress(node.host)}"]
ext-multiaddr-only = true
keep-alive = true
discv5-discovery = false
rendezvous = false
# This stops it from probing for a router, and is never announced. v0.36.0 refuses "none".
nat = "extip:127.0.0.1"

# Leave this on: without its REST server, v0.36.0 joins no shard, and stores nothing.
rest = true
rest-address = "127.0.0.1"
`
}
