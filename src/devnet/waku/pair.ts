import { join } from 'node:path'
import { setImmediate as yieldToOthers } from 'node:timers/promises'
import { proto_store } from '@waku/proto'
import { startChild, type Child } from '../child.ts'
import type { WakuFaults } from '../faults.ts'
import { paths } from '../paths.ts'
import type { Running } from '../supervisor.ts'
import { Archive } from './archive.ts'
import { nodeAddress } from './identity.ts'
import { nanoseconds, shardTopic, toEnvelope } from './message.ts'
import type { NodeSettings, Order, Traffic } from './server.ts'

export const nodeNames = ['waku1', 'waku2'] as const
export type NodeName = (typeof nodeNames)[number]

export interface ArchivedMessage {
  contentTopic: string
  payload: Uint8Array
  /** In milliseconds. */
  timestamp: number
  version?: number
}

/** Few enough that a node which wants to write meanwhile does not wait long. */
const messagesPerWrite = 10_000

const otherThan = (name: NodeName): NodeName => (name === 'waku1' ? 'waku2' : 'waku1')

/** The supervisor's side of the two service nodes. Faults and archives last while a node is off. */
export class NodePair {
  readonly #ports: Record<NodeName, number>
  readonly #dataDir: string
  readonly #retentionSeconds: number
  readonly #children = new Map<NodeName, Child<Order, Traffic>>()
  readonly #faults: Record<NodeName, WakuFaults> = { waku1: {}, waku2: {} }

  constructor(ports: Record<NodeName, number>, dataDir: string, retentionSeconds: number) {
    this.#ports = ports
    this.#dataDir = dataDir
    this.#retentionSeconds = retentionSeconds
  }

  address(name: NodeName): string {
    return nodeAddress(name, this.#ports[name])
  }

  async start(name: NodeName, onCrash: (reason: string) => void): Promise<Running> {
    const settings: NodeSettings = {
      name,
      port: this.#ports[name],
      archiveFile: this.#file(name),
      retentionSeconds: this.#retentionSeconds,
      relayPeer: this.address(otherThan(name)),
    }
    const child = await startChild<Order, Traffic>(paths.wakuEntry, settings, (reason) => {
      this.#children.delete(name)
      onCrash(reason)
    })
    this.#children.set(name, child)
    await this.#instruct(name)
    return {
      stop: async () => {
        this.#children.delete(name)
        await child.stop()
        await this.#instruct(name)
      },
    }
  }

  setFaults(name: NodeName, faults: WakuFaults): Promise<void> {
    this.#faults[name] = faults
    return this.#instruct(name)
  }

  dropSubscriptions(name: NodeName): Promise<void> {
    return this.#instruct(name, 'drop-subscriptions')
  }

  loseConnections(name: NodeName): Promise<void> {
    return this.#instruct(name, 'silent-loss')
  }

  traffic(name: NodeName): Promise<Traffic> {
    const child = this.#children.get(name)
    if (!child) throw new Error(`${name} is off.`)
    return child.send(this.#orderFor(name))
  }

  async wipe(name: NodeName): Promise<void> {
    await this.#withArchive(name, async (archive) => archive.clear())
    await this.#instruct(name, 'forget-seen')
  }

  inject(name: NodeName, messages: ArchivedMessage[]): Promise<void> {
    return this.#withArchive(name, async (archive) => {
      for (let from = 0; from < messages.length; from += messagesPerWrite) {
        const part = messages.slice(from, from + messagesPerWrite)
        const stamped = part.map((message) => ({ ...message, timestamp: nanoseconds(message.timestamp) }))
        archive.add(stamped.map((message) => toEnvelope(shardTopic, message, Date.now())))
        await yieldToOthers()
      }
    })
  }

  read(name: NodeName, topic?: string): Promise<ArchivedMessage[]> {
    return this.#withArchive(name, async (archive) =>
      archive
        .select({ contentTopics: topic === undefined ? [] : [topic], forward: true, limit: -1 })
        .flatMap(({ entry }) => proto_store.StoreQueryResponse.decode(entry).messages[0]?.message ?? [])
        .map(({ contentTopic, payload, timestamp = 0n, version }) => ({
          contentTopic,
          payload: Uint8Array.from(payload),
          timestamp: Number(timestamp / 1_000_000n),
          version,
        })),
    )
  }

  #orderFor(name: NodeName): Order {
    const relaying = this.#children.size === 2 && !nodeNames.some((one) => this.#faults[one].partition)
    return { faults: this.#faults[name], relaying }
  }

  /** Tells both nodes how things stand, one after the other, so that only one of them dials. */
  async #instruct(first: NodeName, once?: Order['once']): Promise<void> {
    for (const name of [first, otherThan(first)]) {
      const order = { ...this.#orderFor(name), once: name === first ? once : undefined }
      // Sending fails only if the node has ended, and `onCrash` reports that.
      await this.#children
        .get(name)
        ?.send(order)
        .catch(() => undefined)
    }
  }

  async #withArchive<Result>(name: NodeName, use: (archive: Archive) => Promise<Result>): Promise<Result> {
    const archive = new Archive(this.#file(name))
    try {
      return await use(archive)
    } finally {
      archive.close()
    }
  }

  #file(name: NodeName): string {
    return join(this.#dataDir, `${name}.v1.journal`)
  }
}
