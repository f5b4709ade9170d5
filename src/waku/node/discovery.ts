import type { PeerInfo } from '@libp2p/interface'
import { DnsNodeDiscovery, enrTree } from '@waku/discovery'
import { jitter, sleep, startLoop, type Loop } from '../../async/loop.ts'
import { canPush, canStore, type PeerStatus } from '../types.ts'

const wantedStores = 3
const wantedPushers = 2
const mostCandidates = 200
const lookupTimeoutMs = 20_000
const longestWaitMs = 300_000

/** Gives the multiaddrs of nodes that may be worth a dial. */
export type FindNodes = () => AsyncIterable<string>

/** The nodes in use. */
interface Roster {
  peers(): PeerStatus[]
  add(address: string): void
  remove(address: string): void
}

/** Only TLS will do: an address from a stranger must not point the page at the user's own network. */
export function secureAddress({ id, multiaddrs }: PeerInfo): string | undefined {
  const secure = multiaddrs.map(String).find((address) => /\/(wss|tls\/ws)(\/|$)/.test(address))
  return secure && `${secure.replace(/\/p2p\/.*$/, '')}/p2p/${id}`
}

/** Looks up The Waku Network's nodes through DNS over HTTPS. */
export async function* findPublicNodes(): AsyncIterable<string> {
  const dns = await DnsNodeDiscovery.dnsOverHttp()
  for await (const { peerInfo } of dns.getNextPeer([enrTree.SANDBOX, enrTree.TEST])) {
    const address = peerInfo && secureAddress(peerInfo)
    if (address) yield address
  }
}

const peerIdOf = (address: string): string | undefined => address.split('/').at(-1)
const waitAfter = (tries: number): number => jitter(Math.min(longestWaitMs, 2000 * 2 ** tries))

/** Keeps a few discovered nodes in use for each role, and goes on looking for as long as some are lacking. */
export class Discovery {
  readonly #roster: Roster
  readonly #findNodes: FindNodes
  readonly #candidates = new Map<string, { tries: number; retryAt: number }>()
  readonly #lookingUp: Loop
  readonly #choosing: Loop
  #lookups = 0

  constructor(roster: Roster, findNodes: FindNodes) {
    this.#roster = roster
    this.#findNodes = findNodes
    this.#lookingUp = startLoop(() => this.#lookUp())
    this.#choosing = startLoop(async () => {
      this.#removeUseless()
      this.#addCandidates()
      return 1000
    })
  }

  offer(address: string): void {
    if (this.#candidates.has(address) || this.#candidates.size >= mostCandidates) return
    this.#candidates.set(address, { tries: 0, retryAt: 0 })
    this.#choosing.soon()
  }

  /** Looks and dials now, as when the device has come online. */
  retry(): void {
    for (const candidate of this.#candidates.values()) candidate.retryAt = 0
    this.#lookingUp.soon()
  }

  stop(): void {
    this.#lookingUp.stop()
    this.#choosing.stop()
  }

  #discovered(): PeerStatus[] {
    return this.#roster.peers().filter((peer) => !peer.chosen)
  }

  /** How many more nodes are wanted, if each of them turns out to have every role. */
  #lacking(): number {
    const peers = this.#discovered()
    return Math.max(wantedStores - peers.filter(canStore).length, wantedPushers - peers.filter(canPush).length)
  }

  async #lookUp(): Promise<number> {
    if (this.#lacking() <= 0) {
      this.#lookups = 0
      return 5000
    }
    const collect = async (): Promise<void> => {
      for await (const address of this.#findNodes()) this.offer(address)
    }
    // A lookup that fails or hangs is simply made again.
    await Promise.race([collect().catch(() => {}), sleep(lookupTimeoutMs)])
    return waitAfter(this.#lookups++)
  }

  #removeUseless(): void {
    const peers = this.#discovered()
    const useful = [...peers.filter(canStore).slice(0, wantedStores), ...peers.filter(canPush).slice(0, wantedPushers)]
    for (const peer of peers) {
      if (peer.state !== 'connecting' && !useful.includes(peer)) this.#roster.remove(peer.address)
    }
  }

  #addCandidates(): void {
    let room = this.#lacking() - this.#discovered().filter(({ state }) => state === 'connecting').length
    const longestWaiting = [...this.#candidates].sort(([, a], [, b]) => a.retryAt - b.retryAt)
    for (const [address, candidate] of longestWaiting) {
      if (room <= 0 || candidate.retryAt > performance.now()) return
      if (this.#roster.peers().some((peer) => peerIdOf(peer.address) === peerIdOf(address))) continue
      candidate.retryAt = performance.now() + waitAfter(candidate.tries++)
      this.#roster.add(address)
      room--
    }
  }
}
