import { canStore, protocols, type PeerStatus } from '../types.ts'
import type { History } from './channel.ts'

/** Anyone can run a node that discovery finds, so one such Store alone proves nothing about what was not sent. */
const leastDiscoveredStores = 2

/**
 * The nodes, among those on a topic's shard, that must have been read before its history is complete. Each node has
 * its own history, so a chosen node that is down may hold what the others lack, unless it is known to keep none.
 */
export function neededStores(peers: PeerStatus[]): PeerStatus[] {
  const mayStore = (peer: PeerStatus): boolean =>
    peer.protocols.length === 0 || peer.protocols.includes(protocols.store)
  return peers.filter((peer) => (peer.chosen ? mayStore(peer) : canStore(peer)))
}

/** How far all the needed nodes have been read, and the state of the history that follows from it. */
export function judgeCompleteness(
  needed: { peer: PeerStatus; readTo?: number; failures: number }[],
  isStillConnecting: boolean,
): { state: History['state']; readTo: number } {
  const areEnough = needed.some(({ peer }) => peer.chosen) || needed.length >= leastDiscoveredStores
  if (!areEnough) return { state: isStillConnecting ? 'reading' : 'partial', readTo: 0 }
  const readTo = Math.min(...needed.map((one) => one.readTo ?? 0))
  if (needed.some(({ peer, failures }) => peer.state === 'down' || failures > 0)) return { state: 'partial', readTo }
  return { state: readTo > 0 ? 'current' : 'reading', readTo }
}
