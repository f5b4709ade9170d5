import type { PollTerms } from '../protocol/poll.ts'

/** A poll that the user only read, and an announcement, are deleted once they have been idle for this long. */
export const keepIdleDays = 90
const keepIdleMs = keepIdleDays * 86_400_000
const mostAnnouncements = 10_000
const mostAnnouncedCharacters = 10_000_000

export interface PollUse {
  /** When its page was last opened. */
  opened: number
  /** Whether the user made it, voted in it or witnessed it. */
  tookPart: boolean
}

/** A poll with no record of its use was saved before such records existed. It may be the user's own, so it stays. */
export function isPrunable(poll: PollTerms, use: PollUse | undefined, now: number): boolean {
  return use !== undefined && !use.tookPart && Math.max(poll.endTime, use.opened) + keepIdleMs < now
}

export interface HeldAnnouncement {
  id: string
  poll: PollTerms
  /** When a Store node last took it. */
  lastStored?: number
  followed: boolean
  /** Whether its author signed it, and holds its token. Each is absent while it is not known. */
  genuine?: boolean
  backed?: boolean
}

function worthOf({ poll, followed, genuine, backed }: HeldAnnouncement): number {
  if (!genuine) return genuine === undefined ? 1 : 0
  if (followed) return 6
  if (!poll.token) return 3
  return backed === undefined ? 4 : backed ? 5 : 2
}

/** The ids to drop: the forged, the idle and, past a budget, those that cost their authors least. */
export function surplusAnnouncements(held: HeldAnnouncement[], now: number): string[] {
  const ranked = held.toSorted((a, b) => worthOf(b) - worthOf(a) || (b.lastStored ?? now) - (a.lastStored ?? now))
  const surplus: string[] = []
  let kept = 0
  let characters = 0
  for (const { id, poll, genuine, followed, lastStored = now } of ranked) {
    const members = poll.sources?.find((source) => source.kind === 'list')?.members.length ?? 0
    const size = poll.question.length + poll.description.length + poll.answers.join().length + 60 * members
    const isIdle = !followed && Math.min(poll.endTime, lastStored) + keepIdleMs < now
    if (genuine === false || isIdle || kept >= mostAnnouncements || characters + size > mostAnnouncedCharacters) {
      surplus.push(id)
    } else {
      kept++
      characters += size
    }
  }
  return surplus
}
