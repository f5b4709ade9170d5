import { sleep } from '../../async/loop.ts'
import { connectingPeer } from '../types.ts'
import type { LightNode, LightNodeEvents, Network, PeerStatus, StartLightNode } from '../types.ts'
import { Election } from './election.ts'
import { NodeGuest } from './guest.ts'
import { NodeHost } from './host.ts'
import type { SharedMethod } from './messages.ts'
import { nodeLockPrefix } from './node-lock.ts'
import { openTabChannel } from './tab-channel.ts'

const retryStartMs = 5000
/** How long a guest's subscriptions are waited for before it reads Store, whose overlap covers for a slow one. */
const subscribeWaitMs = 1000

/** Starts one light node for all the tabs of this site. Where tabs cannot talk safely, each starts its own. */
export async function startSharedNode(
  network: Network,
  events: LightNodeEvents,
  startNode: StartLightNode,
): Promise<LightNode> {
  const channel = openTabChannel('hustings/channels-work', () => {})
  channel?.close()
  if (!channel || !(await Election.isPossible())) return startNode(network, events)
  return new SharedNode(network, events, startNode)
}

/** Looks like a light node of the tab's own. To its user, a change of host is a reconnection to every node. */
class SharedNode implements LightNode {
  readonly #events: LightNodeEvents
  readonly #startNode: StartLightNode
  #network: Network
  #election: Election
  #role?: NodeHost | NodeGuest
  #retryTimer?: ReturnType<typeof setTimeout>
  #topics: string[] = []
  #shardKey?: string
  /** Each light node counts its epochs from 0, and the tab must never see one twice. */
  #epochs = { base: 0, highest: 0 }
  /** The host's latest word on the peers, kept back while this tab's topics are being subscribed to. */
  #heldBack?: { peers: PeerStatus[] }

  constructor(network: Network, events: LightNodeEvents, startNode: StartLightNode) {
    this.#network = network
    this.#events = events
    this.#startNode = startNode
    this.#election = this.#newElection()
    this.#becomeGuest()
  }

  readonly push = this.#forward('push')
  readonly query = this.#forward('query')
  readonly recent = this.#forward('recent')
  readonly oldest = this.#forward('oldest')
  readonly ping = this.#forward('ping')

  async check(peer?: string, renew?: boolean): Promise<void> {
    await this.#tell('check', peer, renew)
  }

  async setTopics(topics: string[]): Promise<void> {
    this.#topics = topics
    await this.#tell('setTopics', topics)
  }

  async setShardKey(key: string | undefined): Promise<void> {
    this.#shardKey = key
    await this.#tell('setShardKey', key)
  }

  async setPeers(peers: string[]): Promise<void> {
    if (peers.join() === this.#network.peers.join()) return
    this.#election.withdraw()
    this.#network = { ...this.#network, peers }
    this.#election = this.#newElection()
    this.#becomeGuest()
  }

  async stop(): Promise<void> {
    this.#election.withdraw()
    await this.#leaveRole()
  }

  /**
   * Only tabs that run the same build and name the same nodes share one, because "complete" is judged by the nodes
   * that a tab names.
   */
  get #name(): string {
    const { clusterId, shards, shard, discovery, peers } = this.#network
    return `${nodeLockPrefix}${JSON.stringify([import.meta.url, clusterId, shards, shard, discovery, peers])}`
  }

  get #unconnected(): PeerStatus[] {
    return this.#network.peers.map((address) => connectingPeer(address, true))
  }

  #newElection(): Election {
    return new Election(this.#name, { won: () => this.#becomeHost(), lost: () => this.#becomeGuest() })
  }

  #forward<Method extends SharedMethod>(method: Method): LightNode[Method] {
    const call = async (...args: unknown[]): Promise<unknown> => {
      if (!this.#role) throw new Error('No tab is running the Waku node.')
      return this.#role.call(method, args)
    }
    return call as LightNode[Method]
  }

  /** For calls that may go unheard, because the next host is told the same. */
  async #tell(method: SharedMethod, ...args: unknown[]): Promise<void> {
    await this.#role?.call(method, args).catch(() => {})
  }

  async #leaveRole(): Promise<void> {
    clearTimeout(this.#retryTimer)
    const role = this.#role
    this.#role = undefined
    this.#heldBack = undefined
    await role?.stop()
  }

  #becomeGuest(): void {
    this.#leaveRole().catch(console.error)
    this.#startOver()
    this.#role = new NodeGuest(this.#name, {
      peers: (peers) => this.#showPeers(peers),
      message: (envelope) => this.#events.message(envelope),
      joined: (peers) => void this.#join(peers),
      hostIsSilent: () => this.#election.stand({ steal: true }),
    })
    this.#election.stand()
  }

  async #join(peers: PeerStatus[]): Promise<void> {
    this.#startOver()
    const heldBack = { peers }
    this.#heldBack = heldBack
    await Promise.race([this.#tellSettings(), sleep(subscribeWaitMs)])
    if (this.#heldBack !== heldBack) return
    this.#heldBack = undefined
    this.#showPeers(heldBack.peers)
  }

  #becomeHost(): void {
    this.#leaveRole().catch(console.error)
    this.#startOver()
    const events = { peers: this.#showPeers.bind(this), message: this.#events.message }
    const start = (forAll: LightNodeEvents): Promise<LightNode> => this.#startNode(this.#network, forAll)
    const host = new NodeHost(this.#name, start, { events, peers: this.#unconnected })
    this.#role = host
    void this.#tellSettings()
    host.node.catch((error: unknown) => {
      console.error(error)
      if (this.#role === host) this.#retryLater()
    })
  }

  /** The light node's code could not be fetched, as happens offline. Another tab may have better luck meanwhile. */
  #retryLater(): void {
    this.#election.withdraw()
    this.#leaveRole().catch(console.error)
    this.#showPeers(this.#unconnected.map((peer) => ({ ...peer, state: 'down', problem: 'unreachable' })))
    this.#retryTimer = setTimeout(() => this.#becomeGuest(), retryStartMs)
  }

  async #tellSettings(): Promise<void> {
    // A tab without the key must not take it from the others.
    if (this.#shardKey) void this.#tell('setShardKey', this.#shardKey)
    await this.#tell('setTopics', this.#topics)
  }

  #startOver(): void {
    this.#heldBack = undefined
    this.#epochs.base = this.#epochs.highest + 1
    this.#showPeers(this.#unconnected)
  }

  #showPeers(peers: PeerStatus[]): void {
    if (this.#heldBack) {
      this.#heldBack.peers = peers
      return
    }
    const shown = peers.map((peer) => ({ ...peer, epoch: this.#epochs.base + peer.epoch }))
    this.#epochs.highest = Math.max(this.#epochs.highest, ...shown.map(({ epoch }) => epoch))
    this.#events.peers(shown)
  }
}
