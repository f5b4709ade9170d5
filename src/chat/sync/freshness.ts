import type { Channel } from '../../waku/channel/channel.ts'
import type { WakuClient } from '../../waku/client.ts'

const freshForMs = 60_000
const askAgainMs = 1000
const lastAsked = new WeakMap<object, number>()

/** The time up to which at least one Store node has been read. */
export function readTo<T>({ history, progress }: Channel<T>): number {
  return Math.max(history.completeTo, ...Object.values(progress.marks))
}

/** Whether a channel has been read from Store in the last minute. If not, asks for that. */
export function ensureFresh<T>(client: WakuClient, channel: Channel<T>): boolean {
  if (client.clock.verified && readTo(channel) > client.clock.now() - freshForMs) return true
  if (performance.now() - (lastAsked.get(channel) ?? -Infinity) > askAgainMs) {
    lastAsked.set(channel, performance.now())
    client.refresh(channel)
  }
  return false
}
