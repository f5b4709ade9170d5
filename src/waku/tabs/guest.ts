import { jitter, startLoop, type Loop } from '../../async/loop.ts'
import type { LightNodeEvents, PeerStatus } from '../types.ts'
import { guestChannelName, randomId } from './messages.ts'
import type { CallNode, GuestMessage, HostMessage, LobbyMessage } from './messages.ts'
import { openTabChannel } from './tab-channel.ts'

const helloIntervalMs = 1500
/** Hellos are counted and not timed, so that a guest which was itself frozen does not blame the host. */
const mostUnansweredHellos = 4

export interface GuestEvents extends LightNodeEvents {
  /** A session has begun. The host knows nothing of this tab's topics yet. */
  joined(peers: PeerStatus[]): void
  /** No host answers: its tab is frozen, or hangs. */
  hostIsSilent(): void
}

/** Uses the light node of another tab. */
export class NodeGuest {
  readonly #id = randomId()
  readonly #events: GuestEvents
  readonly #lobby?: BroadcastChannel
  readonly #channel?: BroadcastChannel
  readonly #greeting: Loop
  readonly #pending = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>()
  #session?: string
  #calls = 0
  #unansweredHellos = 0

  constructor(name: string, events: GuestEvents) {
    this.#events = events
    this.#channel = openTabChannel<HostMessage>(guestChannelName(name, this.#id), (message) => this.#receive(message))
    this.#lobby = openTabChannel<LobbyMessage>(name, ({ type }) => {
      if (type !== 'host-changed') return
      this.#unansweredHellos = 0
      this.#greeting.soon()
    })
    this.#greeting = startLoop(async () => {
      this.#lobby?.postMessage({ type: 'hello', guest: this.#id } satisfies LobbyMessage)
      if (this.#unansweredHellos++ === mostUnansweredHellos) events.hostIsSilent()
      return jitter(helloIntervalMs)
    })
  }

  readonly call: CallNode = (method, args) =>
    new Promise((resolve, reject) => {
      if (!this.#session) return reject(new Error('No tab is running the Waku node.'))
      const id = this.#calls++
      this.#pending.set(id, { resolve, reject })
      this.#channel?.postMessage({ session: this.#session, id, method, args } satisfies GuestMessage)
    })

  stop(): void {
    this.#greeting.stop()
    this.#lobby?.close()
    this.#channel?.close()
    this.#changeSession(undefined)
  }

  #changeSession(session: string | undefined): void {
    this.#session = session
    for (const { reject } of this.#pending.values()) reject(new Error('Another tab has taken over the Waku node.'))
    this.#pending.clear()
  }

  #receive(message: HostMessage): void {
    this.#unansweredHellos = 0
    if (message.type === 'welcome' && message.session !== this.#session) {
      this.#changeSession(message.session)
      this.#events.joined(message.peers)
    }
    if (message.session !== this.#session) return
    if (message.type === 'peers') this.#events.peers(message.peers)
    if (message.type === 'message') this.#events.message(message.envelope)
    if (message.type === 'answer') {
      const call = this.#pending.get(message.id)
      this.#pending.delete(message.id)
      if (message.error === undefined) call?.resolve(message.value)
      else call?.reject(new Error(message.error))
    }
  }
}
