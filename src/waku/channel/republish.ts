import type { Channel, Entry } from './channel.ts'
import type { WakuClient } from '../client.ts'
import { isPending, type OutboxMessage } from '../outbox/outbox.ts'
import { jitter, sleep, startLoop, type Loop } from '../../async/loop.ts'

export { packBySize } from './pack.ts'

export interface RepublishSpec<T> {
  /** The entries that are worth keeping on the network at this moment. */
  wanted(): Entry<T>[]
  /** Encodes entries, many to a message. See `packBySize`. */
  pack(entries: Entry<T>[]): Promise<Pick<OutboxMessage, 'payload' | 'version' | 'notAfter'>[]>
  label: string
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
 * waits a random time, and stands down for whatever a Store has taken meanwhile, so the first one speaks for all.
 * Hearing an entry is not enough: anyone can echo it in an envelope that the nodes push and do not store.
 */
export function startRepublishing<T>(client: WakuClient, channel: Channel<T>, spec: RepublishSpec<T>): Loop {
  const { retention } = client
  const lookIntervalMs = Math.min(retention / 10, 90_000)
  const longestWaitMs = Math.min(retention / 5, 15_000)
  const recentlyMs = Math.min(retention / 3, 90_000)
  let outboxIds: string[] = []
  /** The ids that were due when the random wait began. */
  let waitingFor: Set<string> | undefined
  let looks = 0
  /** How old an answer about Store's oldest message may be. Tabs share these answers. */
  let pauseMs = 0
  let stopped = false

  /** `soon` also has those that are nearly due. They go along, or a trickle of ballots would cause a trickle of packs. */
  async function findDue(): Promise<{ due: Entry<T>[]; soon: Entry<T>[] }> {
    const busy = outboxIds.some((id) => isPending(client.outbox.items.get(id)!))
    const wanted = busy || channel.history.state === 'reading' ? [] : spec.wanted()
    const oldest = wanted.length === 0 ? undefined : await client.oldestStored(channel.spec.topic, pauseMs)
    if (oldest === undefined) return { due: [], soon: [] }
    const olderThan = (ageMs: number): Entry<T>[] => {
      const line = Math.max(oldest, client.clock.now() - ageMs)
      return wanted.filter(({ lastStored = -Infinity }) => lastStored < line)
    }
    return { due: olderThan(retention / 2), soon: olderThan(retention / 4) }
  }

  /** Gives the Stores a moment to take what was heard, and then reads them. */
  async function askStores(): Promise<void> {
    const giveUpAt = performance.now() + longestWaitMs
    await sleep(Math.min(1000, longestWaitMs / 4))
    const asked = Math.floor(client.clock.now() - client.clock.marginMs)
    while (!stopped && channel.history.completeTo < asked && performance.now() < giveUpAt) {
      client.refresh(channel)
      await sleep(500)
    }
  }

  async function publish(entries: Entry<T>[]): Promise<void> {
    outboxIds = []
    for (const message of await spec.pack(entries)) {
      const id = `again-${Math.random().toString(36).slice(2)}`
      await client.outbox.send({ ...message, id, label: spec.label, topic: channel.spec.topic })
      outboxIds.push(id)
    }
  }

  async function publishWhatIsLeft(ids: Set<string>): Promise<void> {
    const heardLately = (id: string): boolean =>
      performance.now() - (channel.lastHeard.get(id) ?? -Infinity) < recentlyMs
    const left = (due: Entry<T>[]): string[] => due.map(({ id }) => id).filter((id) => ids.has(id))
    let found = await findDue()
    if (left(found.due).some(heardLately)) {
      await askStores()
      found = await findDue()
    }
    if (stopped || left(found.due).length === 0) return
    // An entry that arrived during the wait has had no time to be stored.
    await publish(found.soon.filter(({ id, lastStored }) => ids.has(id) || lastStored !== undefined))
  }

  const loop = startLoop(async () => {
    const ids = waitingFor
    waitingFor = undefined
    if (ids) await publishWhatIsLeft(ids)
    else {
      const { due } = await findDue()
      if (due.length > 0) waitingFor = new Set(due.map(({ id }) => id))
    }
    // The first looks come quickly: a returning voter may stay only a moment.
    pauseMs = waitingFor ? 0 : Math.min(lookIntervalMs, 1000 * 2 ** looks++)
    return waitingFor ? randomWait(longestWaitMs) : jitter(pauseMs)
  })
  return {
    soon(ms) {
      pauseMs = 0
      if (!waitingFor) loop.soon(ms)
    },
    stop() {
      stopped = true
      loop.stop()
    },
  }
}
