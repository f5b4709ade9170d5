import { proto_metadata } from '@waku/proto'
import { jitter, sleep, startLoop, type Loop } from '../../async/loop.ts'
import { connectingPeer, protocols, type Network, type PeerProblem, type PeerStatus } from '../types.ts'
import { exchange, StalledError } from './exchange.ts'
import { dial, dialTimeoutMs, DialTimeoutError, type Link, type LinkEvents } from './link.ts'
import { Pace } from './pace.ts'
import { RedialWait } from './redial.ts'

/** A node that has answered nothing for this long is asked something, to find out whether the connection is dead. */
const heartbeatMs = 6000

/** Browsers refuse `ws://` from an HTTPS page, except to this machine. */
function isMixedContent(address: string): boolean {
  const local = /^\/(ip4\/127\.|ip6\/::1\/|dns[46]?\/localhost\/)/.test(address)
  return globalThis.location?.protocol === 'https:' && !/\/(wss|tls)(\/|$)/.test(address) && !local
}

export interface PeerHost extends Pick<LinkEvents, 'pushes' | 'discovered'> {
  network: Network
  changed(): void
  /** Runs after the handshake and before the peer counts as connected. */
  greet(peer: Peer): Promise<void>
}

/** One service node: keeps a working connection to it, and paces what is asked of it. */
export class Peer {
  status: PeerStatus
  readonly #host: PeerHost
  readonly #loop: Loop
  readonly #redialWait = new RedialWait()
  #link?: Link
  /** The next three are in `performance.now()` time. */
  #dialledAt = 0
  #redialAt = 0
  #heartbeatAt = 0
  #stopped = false
  readonly #paces = {
    // Newer nodes take 5 pushes a second from all their clients together.
    push: new Pace({ concurrent: 4, gapMs: 250, burst: 3 }),
    store: new Pace({ concurrent: 6, gapMs: 0, burst: 1 }),
    // 8 at once and 20 a minute stay under nwaku's 30 a minute.
    subscribe: new Pace({ concurrent: 1, gapMs: 3000, burst: 8 }),
  }

  constructor(host: PeerHost, address: string, chosen: boolean) {
    this.#host = host
    this.status = connectingPeer(address, chosen)
    this.#loop = startLoop(() => this.#maintain())
  }

  /** Whether requests can be made. That is so a little before the status says "connected". */
  get connected(): boolean {
    return this.#link?.offered !== undefined && this.#link.connection.status === 'open'
  }

  update(change: Partial<PeerStatus>): void {
    this.status = { ...this.status, ...change }
    this.#host.changed()
  }

  /** Dials or sends a heartbeat now, whatever wait was under way. */
  check(): void {
    this.#redialAt = 0
    this.#heartbeatAt = 0
    this.#loop.soon()
  }

  /** Sends a request. `read` decodes the answer. The bytes are built only when their turn has come. */
  request<T extends { statusCode?: number }>(
    kind: 'push' | 'store' | 'subscribe',
    request: () => Uint8Array,
    read: (answer: Uint8Array) => T,
    protocol: string = protocols[kind],
  ): Promise<T> {
    const link = this.#link
    const gone = (): Error => new Error('The node is not connected.')
    if (!link || !this.connected) return Promise.reject(gone())
    return this.#paces[kind].run(async () => {
      if (link.connection.status !== 'open') throw gone()
      const answer = read(await this.#exchange(link, protocol, request()))
      if (answer.statusCode !== 429) return answer
      // The connection would now hang for ten seconds and then drop. A new one works at once.
      this.#paces[kind].slowDown()
      this.#drop(link, 'rate-limited')
      throw new Error('The node is limiting how often it may be asked.')
    })
  }

  stop(): void {
    this.#stopped = true
    this.#loop.stop()
    this.#link?.close()
  }

  async #exchange(link: Link, protocol: string, request: Uint8Array): Promise<Uint8Array> {
    try {
      const answer = await exchange(link.connection, protocol, request)
      this.#heartbeatAt = performance.now() + heartbeatMs
      return answer
    } catch (error) {
      if (error instanceof StalledError) this.#drop(link, 'stalled')
      throw error
    }
  }

  async #maintain(): Promise<number> {
    const link = this.#link
    if (!link) {
      if (performance.now() >= this.#redialAt) await this.#connect()
    } else if (!this.connected) {
      this.#drop(link, 'closed')
    } else if (performance.now() >= this.#heartbeatAt) {
      await this.#exchangeMetadata(link)
    }
    return (this.#link ? this.#heartbeatAt : this.#redialAt) - performance.now()
  }

  async #connect(): Promise<void> {
    const { address } = this.status
    if (isMixedContent(address)) return this.#goDown('insecure')
    let link: Link
    try {
      link = await dial(this.#host.network, address, { ...this.#host, closed: () => this.#loop.soon() })
    } catch (error) {
      // A full nwaku does not refuse a dial. It leaves it waiting.
      return this.#goDown(error instanceof DialTimeoutError ? 'possibly-full' : 'unreachable')
    }
    if (this.#stopped) return link.close()
    this.#link = link
    this.#dialledAt = performance.now()

    // Each step drops the link if it fails.
    await this.#exchangeMetadata(link)
    if (this.#link) await this.#awaitProtocols(link)
    if (this.#link) await this.#host.greet(this)
    if (!this.connected) return this.#drop(link, 'closed')
    this.#redialWait.connected()
    this.update({ state: 'connected', problem: undefined, epoch: this.status.epoch + 1 })
  }

  /** Metadata has no rate limit, so the handshake doubles as the heartbeat. */
  async #exchangeMetadata(link: Link): Promise<void> {
    const ownCluster = this.#host.network.clusterId
    const startedAt = performance.now()
    const request = proto_metadata.WakuMetadataRequest.encode({ clusterId: ownCluster, shards: [] })
    try {
      const answer = await this.#exchange(link, protocols.metadata, request)
      const { clusterId, shards } = proto_metadata.WakuMetadataResponse.decode(answer)
      this.update({ clusterId, shards, latency: Math.round(performance.now() - startedAt) })
      if (clusterId !== ownCluster) this.#drop(link, 'wrong-cluster')
    } catch {
      // A node of another cluster accepts the connection and then closes it without a word.
      this.#drop(link, this.status.clusterId === ownCluster ? 'closed' : 'wrong-cluster')
    }
  }

  async #awaitProtocols(link: Link): Promise<void> {
    const deadline = performance.now() + dialTimeoutMs
    while (!link.offered) {
      if (link.connection.status !== 'open') return this.#drop(link, 'closed')
      if (performance.now() > deadline) return this.#drop(link, 'stalled')
      await sleep(10)
    }
    this.update({ protocols: link.offered })
  }

  /** `closed` means that the node, or the way to it, ended the connection. */
  #drop(link: Link, cause: PeerProblem | 'closed'): void {
    if (link !== this.#link) return
    this.#link = undefined
    link.close()
    if (cause !== 'closed') return this.#goDown(cause)
    const waitMs = this.#redialWait.afterClose(performance.now() - this.#dialledAt)
    this.#goDown(this.#redialWait.isCrowded ? 'crowded' : 'unreachable', waitMs)
  }

  #goDown(problem: PeerProblem, waitMs = this.#redialWait.afterFailure()): void {
    this.#redialAt = performance.now() + jitter(waitMs)
    this.update({ state: 'down', problem, listening: false })
    this.#loop.soon()
  }
}
