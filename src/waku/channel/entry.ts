export interface Accepted<T> {
  /** The feature's own id. Two messages with one id are the same thing, in whatever envelopes they came. */
  id: string
  value: T
}

export interface Entry<T> extends Accepted<T> {
  /** The earliest and latest stamp on an envelope in which a Store node returned it. Absent if none has. */
  firstStored?: number
  lastStored?: number
  /** Names the Store node that has it by the channel's deadline, for as long as no second node does. */
  onlyNode?: string
}

export type Stamps = Pick<Entry<unknown>, 'firstStored' | 'lastStored' | 'onlyNode'>

/** Adds what is known of another copy of an entry, and tells whether anything changed. The order does not matter. */
export function mergeStamps(entry: Stamps, copy: Stamps, deadline = -Infinity): boolean {
  if (copy.firstStored === undefined || copy.lastStored === undefined) return false
  const { firstStored = Infinity, lastStored = -Infinity, onlyNode } = entry
  if (copy.firstStored <= deadline) {
    if (firstStored > deadline) entry.onlyNode = copy.onlyNode
    else if (onlyNode !== copy.onlyNode) entry.onlyNode = undefined
  }
  entry.firstStored = Math.min(firstStored, copy.firstStored)
  entry.lastStored = Math.max(lastStored, copy.lastStored)
  return copy.firstStored < firstStored || copy.lastStored > lastStored || entry.onlyNode !== onlyNode
}
