import { sleep } from '../../async/loop.ts'
import type { Envelope, LightNode, LightNodeEvents, PeerStatus } from '../types.ts'
import { guestChannelName, randomId } from './messages.ts'
import type { CallNode, GuestMessage, HostMessage, LobbyMessage, SharedMethod } from './messages.ts'
import { openTabChannel } from './tab-channel.ts'

/** A browser may run a hidden tab's timers only once a minute. A guest that is silent for longer has gone. */
const forgetGuestMs = 150_000

interface Tab {
  topics: Set<string>
  events: LightNodeEvents
}

interface Guest extends Tab {
  session: string
  channel?: BroadcastChannel
  heardAt: number
}

/** Runs the light node for all the tabs: subscribes to the topics of each, and gives each what it asked for. */
export class NodeHost {
  /** Rejects if the light node cannot be started. */
  readonly node: Promise<LightNode>
  readonly #name: string
  readonly #own: Tab
  readonly #guests = new Map<string, Guest>()
  readonly #lobby?: BroadcastChannel
  readonly #forgetting = setInterval(() => this.#forgetSilentGuests(), 30_000)
  /** Settles the calls that are under way when the host stops, which a worker that has ended would never answer. */
  readonly #pending = new Set<(error: Error) => void>()
  #peers: PeerStatus[]
  #stopped = false

  constructor(
    name: string,
    startNode: (events: LightNodeEvents) => Promise<LightNode>,
    own: { events: LightNodeEvents; peers: PeerStatus[] },
  ) {
    this.#name = name
    this.#own = { topics: new Set(), events: own.events }
    this.#peers = own.peers
    this.node = startNode({ peers: (peers) => this.#tellPeers(peers), message: (envelope) => this.#deliver(envelope) })
    this.#lobby = openTabChannel<LobbyMessage>(name, (message) => {
      if (message.type === 'hello') void this.#welcome(message.guest)
    })
    this.#lobby?.postMessage({ type: 'host-changed' } satisfies LobbyMessage)
  }

  /** The calls of the host's own tab. */
  readonly call: CallNode = (method, args) =>
    new Promise((resolve, reject) => {
      this.#pending.add(reject)
      void this.#call(this.#own, method, args)
        .then(resolve, reject)
        .finally(() => this.#pending.delete(reject))
    })

  async stop(): Promise<void> {
    if (this.#stopped) return
    this.#stopped = true
    clearInterval(this.#forgetting)
    for (const reject of this.#pending) reject(new Error('Another tab has taken over the Waku node.'))
    for (const { channel } of this.#guests.values()) channel?.close()
    this.#guests.clear()
    this.#lobby?.postMessage({ type: 'host-changed' } satisfies LobbyMessage)
    this.#lobby?.close()
    const node = await this.node.catch(() => undefined)
    await node?.stop()
  }

  get #tabs(): Tab[] {
    return this.#stopped ? [] : [this.#own, ...this.#guests.values()]
  }

  #tellPeers(peers: PeerStatus[]): void {
    this.#peers = peers
    for (const { events } of this.#tabs) events.peers(peers)
  }

  #deliver(envelope: Envelope): void {
    for (const { topics, events } of this.#tabs) if (topics.has(envelope.topic)) events.message(envelope)
  }

  async #call(tab: Tab, method: SharedMethod, args: unknown[]): Promise<unknown> {
    if (method === 'setTopics') {
      tab.topics = new Set(args[0] as string[])
      return this.#subscribe(tab)
    }
    const node = await this.node
    return (node[method] as (...args: unknown[]) => Promise<unknown>)(...args)
  }

  /** The topics of `first` lead the list, because a node pushes only the first thousand. */
  async #subscribe(first: Tab): Promise<void> {
    const node = await this.node
    await node.setTopics([...new Set([first, ...this.#tabs].flatMap(({ topics }) => [...topics]))])
  }

  /**
   * Chromium still hands a frozen tab its messages, and stops only its timers and workers. So the welcome waits for the
   * light node, or for a timer while that is starting.
   */
  async #welcome(id: string): Promise<void> {
    const node = await Promise.race([this.node.catch(() => undefined), sleep(0)])
    await node?.ping()
    if (this.#stopped) return
    const guest = this.#guests.get(id) ?? this.#admit(id)
    guest.heardAt = performance.now()
    this.#send(id, { session: guest.session, type: 'welcome', peers: this.#peers })
  }

  #admit(id: string): Guest {
    const session = randomId()
    const guest: Guest = {
      session,
      heardAt: performance.now(),
      topics: new Set(),
      events: {
        peers: (peers) => this.#send(id, { session, type: 'peers', peers }),
        message: (envelope) => this.#send(id, { session, type: 'message', envelope }),
      },
      channel: openTabChannel<GuestMessage>(guestChannelName(this.#name, id), (request) => {
        if (request.session !== session) return
        const answer = { session, type: 'answer', id: request.id } as const
        this.#call(guest, request.method, request.args).then(
          (value) => this.#send(id, { ...answer, value }),
          (error: Error) => this.#send(id, { ...answer, error: error.message }),
        )
      }),
    }
    this.#guests.set(id, guest)
    return guest
  }

  #send(guest: string, message: HostMessage): void {
    this.#guests.get(guest)?.channel?.postMessage(message)
  }

  #forgetSilentGuests(): void {
    for (const [id, { heardAt, channel }] of this.#guests) {
      if (performance.now() - heardAt < forgetGuestMs) continue
      channel?.close()
      this.#guests.delete(id)
      this.#subscribe(this.#own).catch(console.error)
    }
  }
}
