import type { Connection, Libp2p } from '@libp2p/interface'
import { multiaddr } from '@multiformats/multiaddr'
import { proto_metadata } from '@waku/proto'
import { protocols, type PeerProblem, type PeerStatus } from '../types.ts'
import { jitter, sleep, startLoop, type Loop } from '../../async/loop.ts'
import { exchange, StalledError } from './exchange.ts'
import { Pace } from './pace.ts'

const dialTimeoutMs = 6000
const heartbeatMs = 5000

/** Browsers refuse `ws://` from an HTTPS page, except to this machine. */
function isMixedContent(address: string): boolean {
  const local = /^\/(ip4\/127\.|ip6\/::1\/|dns[46]?\/localhost\/)/.test(address)
  return globalThis.location?.protocol === 'https:' && !/\/(wss|tls)(\/|$)/.test(address) && !local
}

export interface PeerHost {
  libp2p: Libp2p
  clusterId: number
  /** The protocols that each connection's node has announced. */
  identified: WeakMap<Connection, string[]>
  changed(): void
  /** Runs after the handshake and before the peer counts as connected. */
  greet(peer: Peer): Promise<void>
}

/** One service node: keeps a working connection to it, and paces what is asked of it. */
export class Peer {
  status: PeerStatus
  readonly #host: PeerHost
  readonly #loop: Loop
  #connection?: Connection
  #failures = 0
  #stopped = false
  readonly #paces = {
    // Newer nodes take 5 pushes a second from all their clients together.
    push: new Pace({ concurrent: 4, gap: 250, burst: 3 }),
    store: new Pace({ concurrent: 6, gap: 0, burst: 1 }),
    // 8 at once and 20 a minute stay under nwaku's 30 a minute.
    subscribe: new Pace({ concurrent: 1, gap: 3000, burst: 8 }),
  }

  constructor(host: PeerHost, address: string, chosen: boolean) {
    this.#host = host
    this.status = { address, chosen, state: 'connecting', protocols: [], listening: false, epoch: 0 }
    this.#loop = startLoop(() => this.#maintain())
  }

  get connected(): boolean {
    return this.#connection?.status === 'open'
  }

  owns(connection: Connection): boolean {
    return this.#connection?.remotePeer.equals(connection.remotePeer) ?? false
  }

  update(change: Partial<PeerStatus>): void {
    this.status = { ...this.status, ...change }
    this.#host.changed()
  }

  check(): void {
    this.#loop.soon()
  }

  /** Sends a request. `read` decodes the answer. The bytes are built only when their turn has come. */
  request<T extends { statusCode?: number }>(
    kind: 'push' | 'store' | 'subscribe',
    request: () => Uint8Array,
    read: (answer: Uint8Array) => T,
    protocol: string = protocols[kind],
  ): Promise<T> {
    const connection = this.#connection
    const gone = (): Error => new Error('The node is not connected.')
    if (connection?.status !== 'open') return Promise.reject(gone())
    return this.#paces[kind].run(async () => {
      if (connection.status !== 'open') throw gone()
      const answer = read(await this.#exchange(connection, protocol, request()))
      if (answer.statusCode !== 429) return answer
      // The connection would now hang for ten seconds and then drop. A new one works at once.
      this.#paces[kind].slowDown()
      this.#drop(connection, 'rate-limited')
      throw new Error('The node is limiting how often it may be asked.')
    })
  }

  stop(): void {
    this.#stopped = true
    this.#loop.stop()
    this.#connection?.abort(new Error('Dropped'))
  }

  async #exchange(connection: Connection, protocol: string, request: Uint8Array): Promise<Uint8Array> {
    try {
      return await exchange(connection, protocol, request)
    } catch (error) {
      if (error instanceof StalledError) this.#drop(connection, 'stalled')
      throw error
    }
  }

  #drop(connection: Connection, problem: PeerProblem): void {
    connection.abort(new Error(problem))
    if (connection !== this.#connection) return
    this.#connection = undefined
    this.update({ state: 'down', problem, listening: false })
    this.#loop.soon(jitter(400))
  }

  async #maintain(): Promise<number> {
    if (this.#connection && !this.connected) this.#drop(this.#connection, 'unreachable')
    const problem = this.#connection ? await this.#handshake(this.#connection) : await this.#connect()
    if (!problem) {
      this.#failures = 0
      return heartbeatMs
    }
    if (this.#connection) this.#drop(this.#connection, problem)
    else this.update({ state: 'down', problem, listening: false })
    return jitter(Math.min(4000, 400 * 2 ** this.#failures++))
  }

  async #connect(): Promise<PeerProblem | undefined> {
    const { libp2p } = this.#host
    if (isMixedContent(this.status.address)) return 'insecure'
    let connection: Connection
    try {
      connection = await libp2p.dial(multiaddr(this.status.address), { signal: AbortSignal.timeout(dialTimeoutMs) })
    } catch {
      return 'unreachable'
    }
    const problem = (await this.#handshake(connection)) ?? (await this.#identify(connection))
    if (problem || this.#stopped) {
      connection.abort(new Error(problem))
      return problem
    }
    this.#connection = connection
    await this.#host.greet(this)
    if (!this.connected) return this.status.problem ?? 'unreachable'
    this.update({ state: 'connected', problem: undefined, epoch: this.status.epoch + 1 })
    return undefined
  }

  /** Metadata has no rate limit, so it doubles as the heartbeat that finds a dead or stalled connection. */
  async #handshake(connection: Connection): Promise<PeerProblem | undefined> {
    const started = performance.now()
    const request = proto_metadata.WakuMetadataRequest.encode({ clusterId: this.#host.clusterId, shards: [] })
    try {
      const answer = await exchange(connection, protocols.metadata, request)
      const { clusterId, shards } = proto_metadata.WakuMetadataResponse.decode(answer)
      this.update({ clusterId, shards, latency: Math.round(performance.now() - started) })
      return clusterId === this.#host.clusterId ? undefined : 'wrong-cluster'
    } catch (error) {
      if (error instanceof StalledError) return 'stalled'
      // A node of another cluster accepts the connection and then closes it without a word.
      return this.#connection || this.status.clusterId === this.#host.clusterId ? 'unreachable' : 'wrong-cluster'
    }
  }

  async #identify(connection: Connection): Promise<PeerProblem | undefined> {
    for (const deadline = performance.now() + dialTimeoutMs; performance.now() < deadline;) {
      const offered = this.#host.identified.get(connection)
      if (offered) return void this.update({ protocols: offered })
      if (connection.status !== 'open') return 'unreachable'
      await sleep(10)
    }
    return 'stalled'
  }
}
