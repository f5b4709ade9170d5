import type { Libp2p } from '@libp2p/interface'
import { canStore, type PeerStatus } from '../types.ts'
import { startLoop, type Loop } from '../../async/loop.ts'

const wantedPeers = 3

interface Roster {
  peers(): PeerStatus[]
  add(address: string, chosen: boolean): void
  remove(address: string): void
}

/** Keeps a few discovered Store nodes in use, and replaces each one that fails with the one tried longest ago. */
export function discover(libp2p: Pick<Libp2p, 'peerStore'>, roster: Roster): Loop {
  const lastTried = new Map<string, number>()
  return startLoop(async () => {
    for (const peer of roster.peers()) {
      if (!peer.chosen && peer.state !== 'connecting' && !canStore(peer)) roster.remove(peer.address)
    }
    const inUse = roster.peers()
    const candidates = (await libp2p.peerStore.all()).flatMap(({ id, addresses }) => {
      // Only TLS: an address from a stranger must not point the page at the user's own network.
      const secure = addresses.find(({ multiaddr }) => /\/(wss|tls\/ws)(\/|$)/.test(multiaddr.toString()))
      if (!secure || inUse.some(({ address }) => address.endsWith(`/p2p/${id}`))) return []
      return [`${secure.multiaddr.toString().replace(/\/p2p\/.*$/, '')}/p2p/${id}`]
    })
    candidates.sort((a, b) => (lastTried.get(a) ?? 0) - (lastTried.get(b) ?? 0))
    const room = wantedPeers - inUse.filter((peer) => !peer.chosen).length
    for (const address of candidates.slice(0, Math.max(0, room))) {
      lastTried.set(address, performance.now())
      roster.add(address, false)
    }
    return 2000
  })
}
