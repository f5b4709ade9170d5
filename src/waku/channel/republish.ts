import type { Channel, Entry } from './channel.ts'
import type { WakuClient } from '../client.ts'
import { canStore, maxPayloadBytes } from '../types.ts'
import { isPending, type OutboxMessage } from '../outbox/outbox.ts'
import { jitter, startLoop, type Loop } from '../../async/loop.ts'

export interface RepublishSpec<T> {
  /** The entries that are worth keeping on the network at this moment. */
  wanted(): Entry<T>[]
  /** Encodes entries, many to a message. See `packBySize`. */
  pack(entries: Entry<T>[]): Promise<Pick<OutboxMessage, 'payload' | 'version' | 'notAfter'>[]>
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
 * A wait of up to `longest`, with late moments exponentially likelier than early ones. Among ten browsers or a
 * thousand, the first then has a clear lead, which an even spread would not give.
 */
function randomWait(longest: number): number {
  const steepness = 5
  return (longest / steepness) * Math.log(1 + Math.random() * Math.expm1(steepness))
}

/**
 * Publishes again the entries that Store lacks, or will drop within half its retention. A browser that finds any
 * waits a random time, and stands down for whatever it has heard meanwhile, so the first one speaks for all.
 */
export function startRepublishing<T>(client: WakuClient, channel: Channel<T>, spec: RepublishSpec<T>): Loop {
  const { retention } = client
  const lookInterval = Math.min(retention / 10, 90_000)
  const longestWait = Math.min(retention / 5, 15_000)
  const recently = Math.min(retention / 3, 90_000)
  let letters: string[] = []
  let waited = false
  let looks = 0

  /** The stamp of the oldest message on this topic that any Store still has. */
  async function oldestStored(): Promise<number | undefined> {
    const query = { topics: [channel.spec.topic], limit: 1 }
    const stores = client.peers.filter(canStore)
    const pages = await Promise.allSettled(stores.map((peer) => client.node!.query(peer.address, query)))
    const answers = pages.filter((page) => page.status === 'fulfilled')
    if (answers.length === 0) return undefined
    return Math.min(...answers.map(({ value }) => value.envelopes[0]?.timestamp ?? Infinity))
  }

  async function findDue(): Promise<Entry<T>[]> {
    const busy = letters.some((id) => isPending(client.outbox.items.get(id)!))
    const wanted = busy || channel.history.state === 'reading' ? [] : spec.wanted()
    const oldest = wanted.length === 0 ? undefined : await oldestStored()
    if (oldest === undefined) return []
    const unheard = wanted.filter(({ id }) => performance.now() - (channel.lastHeard.get(id) ?? -Infinity) > recently)
    const olderThan = (age: number): Entry<T>[] => {
      const line = Math.max(oldest, client.clock.now() - age)
      return unheard.filter(({ lastStored = -Infinity }) => lastStored < line)
    }
    // Those that would be due soon ride along, or a steady trickle of ballots would cause a trickle of packs.
    return olderThan(retention / 2).length === 0 ? [] : olderThan(retention / 4)
  }

  async function publish(entries: Entry<T>[]): Promise<void> {
    letters = []
    for (const message of await spec.pack(entries)) {
      const id = `again-${Math.random().toString(36).slice(2)}`
      await client.outbox.send({ ...message, id, label: spec.label, topic: channel.spec.topic })
      letters.push(id)
    }
  }

  return startLoop(async () => {
    const due = await findDue()
    if (due.length > 0 && !waited) {
      waited = true
      return randomWait(longestWait)
    }
    waited = false
    if (due.length > 0) await publish(due)
    // The first looks come quickly: a returning voter may stay only a moment.
    return jitter(Math.min(lookInterval, 1000 * 2 ** looks++))
  })
}
