import type { Channel, Entry } from './channel.ts'
import type { WakuClient } from './client.ts'
import { canStore, maxPayloadBytes } from './network.ts'
import { onItsWay, type Letter } from './outbox.ts'
import { startLoop, type Loop } from './timing.ts'

export interface KeepAliveSpec<T> {
  /** The entries that are worth keeping on the network at this moment. */
  wanted(): Entry<T>[]
  /** Encodes entries, many to a message. See `packBySize`. */
  pack(entries: Entry<T>[]): Promise<Pick<Letter, 'payload' | 'version' | 'notAfter'>[]>
  label: string
}

/** Groups items so that each group fits one message, with room for framing and encryption. */
export function packBySize<T>(items: T[], sizeOf: (item: T) => number): T[][] {
  const packs: T[][] = []
  let room = 0
  for (const item of items) {
    const size = sizeOf(item) + 4
    if (size > room) {
      packs.push([])
      room = maxPayloadBytes - 2000
    }
    packs.at(-1)!.push(item)
    room -= size
  }
  return packs
}

/**
 * Publishes again the entries that Store lacks, or will drop within half its retention. Each browser looks at a
 * random moment of each round, and stands down for whatever it has just heard, so the first one speaks for all.
 */
export function keepAlive<T>(client: WakuClient, channel: Channel<T>, spec: KeepAliveSpec<T>): Loop {
  const round = Math.min(client.retention / 4, 60_000)
  let letters: string[] = []
  let first = true

  /** The stamp of the oldest message on this topic that any Store still has. */
  async function oldestStored(): Promise<number | undefined> {
    const query = { topics: [channel.spec.topic], limit: 1 }
    const stores = client.peers.filter(canStore)
    const pages = await Promise.allSettled(stores.map((peer) => client.node!.query(peer.address, query)))
    const answers = pages.filter((page) => page.status === 'fulfilled')
    if (answers.length === 0) return undefined
    return Math.min(...answers.map(({ value }) => value.envelopes[0]?.timestamp ?? Infinity))
  }

  async function republish(): Promise<void> {
    const busy = letters.some((id) => onItsWay(client.outbox.items.get(id)!))
    const wanted = busy || channel.history.state === 'reading' ? [] : spec.wanted()
    const oldest = wanted.length === 0 ? undefined : await oldestStored()
    if (oldest === undefined) return
    const unheard = wanted.filter(
      ({ id }) => performance.now() - (channel.lastHeard.get(id) ?? -Infinity) > round * 1.5,
    )
    const olderThan = (share: number): Entry<T>[] => {
      const line = Math.max(oldest, client.clock.now() - client.retention * share)
      return unheard.filter(({ lastStored = -Infinity }) => lastStored < line)
    }
    if (olderThan(1 / 2).length === 0) return
    // Those that would be due soon ride along, or a steady trickle of ballots would cause a trickle of packs.
    const messages = await spec.pack(olderThan(1 / 4))
    letters = []
    for (const message of messages) {
      const id = `again-${Math.random().toString(36).slice(2)}`
      await client.outbox.send({ ...message, id, label: spec.label, topic: channel.spec.topic })
      letters.push(id)
    }
  }

  return startLoop(async () => {
    // The first look comes early: a returning voter may stay only a moment.
    if (first) return ((first = false), Math.min(round, 15_000) * (0.2 + 0.8 * Math.random()))
    await republish()
    return round * (0.25 + 0.75 * Math.random())
  })
}
