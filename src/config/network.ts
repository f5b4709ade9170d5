import * as v from 'valibot'
import { group, list, text, whole } from './fields.ts'

export const peerAddress = text(
  /^\/(ip4|ip6|dns|dns4|dns6)\/[^/\s]+\/tcp\/\d{1,5}(\/tls(\/sni\/[^/\s]+)?)?\/wss?\/p2p\/[1-9A-HJ-NP-Za-km-z]{46,}$/,
  'must be a WebSocket multiaddr, such as /dns4/waku.example/tcp/443/wss/p2p/16Uiu2…',
)

export const networkSchema = v.pipe(
  group({
    clusterId: whole(0, 65_535),
    shards: v.optional(whole(1, 1024), 1),
    shard: v.optional(whole(0, 1023)),
    peers: v.optional(list(peerAddress), []),
    discovery: v.optional(v.boolean('must be true or false'), false),
    retentionSeconds: v.optional(whole(1, 10 * 365 * 86_400), 2 * 86_400),
    shardPublicKey: v.optional(
      text(
        /^(0[23][0-9a-f]{64}|04[0-9a-f]{128})$/,
        'must be a public key of 66 or 130 lower-case hex digits. The members’ own key must never be put here',
      ),
    ),
  }),
  v.forward(
    v.check(({ peers, discovery }) => discovery || peers.length > 0, 'must name a node, unless discovery is on'),
    ['peers'],
  ),
)
