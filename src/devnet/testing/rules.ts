import { proto_filter_v2 } from '@waku/proto'
import { Archive } from '../waku/archive.ts'
import { ServiceNode } from '../waku/node.ts'
import { message, requests } from './wire.ts'

/** A service node with no network, on a clock that the test moves. */
export function nodeOnPaper() {
  const world = { now: 1_800_000_000_000, hasRelayPeer: true, pushed: [], relayed: [], overloads: 0 }
  const archive = new Archive()
  const node = new ServiceNode({
    archive,
    retentionSeconds: 3600,
    now: () => world.now,
    hasRelayPeer: () => world.hasRelayPeer,
    relay: (frame) => world.relayed.push(frame),
    push: (peer, frame) => world.pushed.push({ peer, ...proto_filter_v2.MessagePush.decode(frame) }),
  })
  const as = (peer) =>
    requests((protocol, bytes) => {
      const { response, overloaded } = node.answer(protocol, peer, bytes)
      if (overloaded) world.overloads++
      return response
    })
  const stored = () => archive.select({ contentTopics: [], forward: true, limit: -1 }).length
  return {
    world,
    node,
    archive,
    as,
    ...as('alice'),
    message: (fields = {}, offsetMs = 0) => message(fields, world.now + offsetMs),
    counts: () => ({ pushed: world.pushed.length, stored: stored(), relayed: world.relayed.length }),
  }
}
