import { readPower } from '../chain/power/power.ts'
import type { TokenRef } from '../chain/token/known-tokens.ts'
import type { AwaitedVote } from '../ui/awaited-vote.ts'
import { pollPath, type PollLink } from './protocol/link.ts'
import { usePolls } from './store.ts'

/** Each poll costs a call to its chain, once. */
const mostPolls = 50
const askAgainMs = 60_000
/** By poll and account. Power is fixed, so an answer stands. A failed read stands only `until` it is tried again. */
const eligibility = new Map<string, { mayVote: boolean; until: number }>()

async function mayVote({ id, poll }: PollLink, account: string): Promise<boolean> {
  const key = `${id}/${account}`
  const earlier = eligibility.get(key)
  if (earlier && performance.now() < earlier.until) return earlier.mayVote
  const power = (await readPower(poll, [account])).get(account)!
  const mayVote = power.known && power.value > 0n && power.value >= poll.minToken
  eligibility.set(key, { mayVote, until: power.known ? Infinity : performance.now() + askAgainMs })
  return mayVote
}

/** Of the polls that have not closed: those in these spaces, and those that were opened in this browser. */
export async function awaitedPolls(account: string, spaces: TokenRef[], now: number): Promise<AwaitedVote[]> {
  const polls = usePolls()
  polls.openDirectory()
  const candidates = polls.polls
    .filter(({ poll, followed, backed, voted }) => {
      const isInSpace = spaces.some(({ chainId, address }) => chainId === poll.chainId && address === poll.token)
      return !voted && now < poll.endTime && (followed || (backed && isInSpace))
    })
    .sort((a, b) => a.poll.endTime - b.poll.endTime)
    .slice(0, mostPolls)
  const awaited: AwaitedVote[] = []
  for (const link of candidates) {
    if (polls.isDoneWith(link, account) || !(await mayVote(link, account))) continue
    const { question, startTime, timestamp, endTime } = link.poll
    awaited.push({
      kind: 'Poll',
      path: pollPath(link),
      question,
      opensAt: startTime ?? timestamp,
      closesAt: endTime,
      isPrivate: !!link.key,
    })
  }
  return awaited
}
