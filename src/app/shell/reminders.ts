import type { AwaitedVote } from '../../ui/awaited-vote.ts'

const closingSoonMs = 3_600_000

export interface Reminder {
  /** The same in every tab, so that the system shows it once. */
  tag: string
  body: string
  path: string
}

/** Votes that have opened since `watchedFrom`, or close within the hour. The system keeps notifications in the clear. */
export function dueReminders(votes: AwaitedVote[], watchedFrom: number, now: number): Reminder[] {
  return votes.flatMap(({ kind, path, question, opensAt, closesAt, isPrivate }) => {
    if (now < opensAt || now > closesAt) return []
    const news = closesAt - now <= closingSoonMs ? 'closes soon' : opensAt >= watchedFrom ? 'has opened' : undefined
    if (!news) return []
    const body = isPrivate ? `A private poll ${news}.` : `${kind} ${news}: ${question}`
    return { tag: `${news} ${isPrivate ? opensAt : path.slice(-64)}`, body, path }
  })
}
