import type { Envelope, StorePage, StoreQuery } from '../types.ts'

const lanes = 4
const fullPage = 100
/** A page of this many always fits in 4 MB, for nodes and proxies that cut longer ones. */
const safePage = 25
/** Some nodes refuse a query whose two bounds are more than a day apart. */
const longestWindowMs = 23 * 3_600_000
const retries = 2
/** What is read first comes in a few short pages, so that its start does not wait for megabytes behind it. */
const headStart = { pages: 5, limit: 10 }

export interface HistoryRange {
  topics: string[]
  from: number
  now: number
  /** In a history of more than a page, the first messages from this time on are read ahead of the older ones. */
  firstFrom?: number
}

/** A read that broke off. Everything stamped before `reached` has been taken. */
export class BrokenRead extends Error {
  override readonly name = 'BrokenRead'
  readonly reached: number

  constructor(reached: number, cause: unknown) {
    super('Store did not give its whole history.', { cause })
    this.reached = reached
  }
}

/**
 * Reads everything that one Store holds on `topics` since `from`, and rejects unless it reached the final page.
 * A long history splits by time into a few ranges that are read at once. Ranges overlap at their bounds.
 */
export async function readHistory(
  query: (query: StoreQuery) => Promise<StorePage>,
  { topics, from, now, firstFrom }: HistoryRange,
  take: (envelopes: Envelope[]) => Promise<void>,
): Promise<void> {
  const failures: unknown[] = []
  const running: Promise<void>[] = []
  /** How far each range that is not finished has come. */
  const unfinished = new Set<{ reached: number }>()

  function start(from: number, to?: number, onHeadStartEnd?: () => void): void {
    const range = { reached: from }
    unfinished.add(range)
    const reading = readRange(range, from, to, onHeadStartEnd)
    running.push(reading.catch((error: unknown) => void failures.push(error)).finally(onHeadStartEnd))
  }

  async function readRange(
    range: { reached: number },
    from: number,
    to?: number,
    onHeadStartEnd?: () => void,
  ): Promise<void> {
    const cursors = new Set<string>()
    let cursor: Uint8Array | undefined
    let limit = fullPage
    let shortPages = onHeadStartEnd ? headStart.pages : 0
    let setbacks = 0
    const ask = (): Promise<StorePage> => {
      const bound = to !== undefined && to - from <= longestWindowMs ? to : undefined
      return query({ topics, from, to: bound, cursor, limit: shortPages > 0 ? headStart.limit : limit })
    }
    let ahead: Promise<StorePage> | undefined
    while (failures.length === 0) {
      let page: StorePage
      try {
        page = await (ahead ?? ask())
      } catch (error) {
        if (++setbacks > retries) throw error
        // The message behind a cursor can be dropped between pages. Going on by time needs no cursor.
        if (!cursor) limit = safePage
        cursor = ahead = undefined
        cursors.clear()
        continue
      }
      const first = page.envelopes[0]?.timestamp ?? from
      // A millisecond earlier, because stamps are rounded up.
      const last = (page.envelopes.at(-1)?.timestamp ?? from) - 1
      // A range that is too long for an upper bound ends at the first page that goes past it.
      cursor = last >= (to ?? Infinity) ? undefined : page.cursor
      if (--shortPages === 0) onHeadStartEnd?.()
      if (cursor) {
        if (page.envelopes.length === 0 || cursors.has(cursor.join())) throw new Error('Store repeats its pages.')
        cursors.add(cursor.join())
        if (last > from) [from, setbacks] = [last, 0]
        const split = firstFrom
        firstFrom = undefined
        if (split !== undefined && last < split && split < now) {
          to = split
          await new Promise<void>((resolve) => start(split, undefined, resolve))
        }
        const middle = Math.floor(Math.min((from + (to ?? now)) / 2, from + longestWindowMs))
        if (shortPages <= 0 && unfinished.size < lanes && middle - from > 2 * (last - first + 2)) {
          start(middle, to)
          to = middle
        }
        // The next page travels while this one is checked. Its failure is met above, unless the read has ended by then.
        ahead = ask()
        ahead.catch(() => {})
      }
      await take(page.envelopes)
      range.reached = from
      if (!cursor) return void unfinished.delete(range)
    }
  }

  start(from)
  for (const range of running) await range
  if (failures.length > 0) throw new BrokenRead(Math.min(...[...unfinished].map(({ reached }) => reached)), failures[0])
}
