import { subscribe } from 'node:diagnostics_channel'
import type { Socket } from 'node:net'
import type { Connection } from '@libp2p/interface'

const dropAfterMs = 10_000
/** nwaku was seen to hold a dead connection for about this long. */
const deadForMs = 600_000

/** Nothing is read from the socket or written to it again, and it is closed only after `forMs`. */
function silence(socket: Socket, forMs: number): void {
  // A paused socket would still notice that the other end has closed.
  socket.push = () => false
  socket.write = () => true
  setTimeout(() => socket.destroy(), forMs)
}

/**
 * Stalls connections at their TCP socket, so that pings and the negotiation of new streams hang too.
 * libp2p hides its sockets; Node announces them, and the process has only this one server.
 */
export class Stalls {
  readonly #sockets = new Map<number, Socket>()
  readonly #overloaded = new WeakSet<Connection>()
  readonly #lost = new WeakSet<Connection>()
  readonly #held = new Set<Socket>()
  #holding = false
  #cut = false

  /** While `isFull` holds, a new socket gets no answer, as from an nwaku that has no connection to spare. */
  constructor(isFull: () => boolean) {
    subscribe('net.server.socket', (event) => {
      const { socket } = event as { socket: Socket }
      const port = socket.remotePort ?? 0
      this.#sockets.set(port, socket)
      // libp2p leaves a socket that ends before its first byte with no listener, and a reset would end the process.
      socket.on('error', () => undefined)
      socket.once('close', () => {
        if (this.#sockets.get(port) === socket) this.#sockets.delete(port)
        this.#held.delete(socket)
      })
      if (this.#cut) socket.destroy()
      else if (isFull()) silence(socket, dropAfterMs)
      else if (this.#holding) this.#hold(socket)
    })
  }

  isOverloaded(connection: Connection): boolean {
    return this.#overloaded.has(connection)
  }

  isLost(connection: Connection): boolean {
    return this.#lost.has(connection)
  }

  /** Dooms the connection, as nwaku does after a 429 or one stream too many. */
  overload(connection: Connection): void {
    if (this.isOverloaded(connection)) return
    this.#overloaded.add(connection)
    const socket = this.#socketOf(connection)
    setTimeout(() => {
      socket?.destroy()
      connection.abort(new Error('Overloaded'))
    }, dropAfterMs)
  }

  stopReading(connection: Connection): void {
    this.#socketOf(connection)?.pause()
  }

  /** Cuts these connections as a change of Wi-Fi does: neither end is told. */
  lose(connections: Connection[]): void {
    for (const connection of connections) {
      const socket = this.#socketOf(connection)
      if (socket) silence(socket, deadForMs)
      this.#lost.add(connection)
    }
  }

  /** Holds these connections and every new one, until `release`. */
  hold(connections: Connection[]): void {
    this.#holding = true
    for (const connection of connections) {
      const socket = this.#socketOf(connection)
      if (socket) this.#hold(socket.pause())
    }
  }

  /** While `on`, ends every incoming connection at once. */
  cut(on: boolean): void {
    this.#cut = on
    if (on) for (const socket of this.#sockets.values()) socket.destroy()
  }

  release(): void {
    this.#holding = false
    for (const socket of this.#held) socket.resume().uncork()
    this.#held.clear()
  }

  #hold(socket: Socket): void {
    if (!this.#held.has(socket)) socket.cork()
    this.#held.add(socket)
  }

  #socketOf(connection: Connection): Socket | undefined {
    return this.#sockets.get(connection.remoteAddr.toOptions().port)
  }
}
