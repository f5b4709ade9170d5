import type { PollLink } from '../protocol/link.ts'

export interface DetailedPoll extends PollLink {
  /** Whether the author holds the poll's token today. Absent while that is not known. */
  backed?: boolean
  /** Opened or made in this browser. */
  followed: boolean
  /** Whether the connected account has voted in it from this browser. */
  voted: boolean
}

/** By poll id, what the polls' own spaces say. An `invited` author need not hold the token. */
export type Screening = ReadonlyMap<string, { hiddenBecause?: string; invited: boolean }>

export interface ListFilter {
  show: 'open' | 'closed' | 'mine'
  /** `chainId/address`, or `none` for polls with no token. */
  token?: string
  search: string
  account?: string
  now: number
  /** The `chainId/address` of the tokens that the user or the site has picked. */
  knownTokens: ReadonlySet<string>
  screening?: Screening
}

/** On the front page, so that one wallet cannot fill it. */
const perAuthor = 5

export function tokenKey({ chainId, token }: { chainId: number; token?: string }): string {
  return token ? `${chainId}/${token}` : 'none'
}

/**
 * Announcing a poll is free, so what a reader sees first is what is hard to fake: polls that they opened, then
 * those of tokens that they know, then of any token whose author holds it, and last those of no token.
 * `hidden` are the polls whose author is not known to hold the token, one author's many, and those that their space
 * leaves out.
 */
export function orderPolls(
  polls: DetailedPoll[],
  filter: ListFilter,
): { shown: DetailedPoll[]; hidden: DetailedPoll[] } {
  const search = filter.search.trim().toLowerCase()
  const mine = (one: DetailedPoll): boolean => one.voted || one.poll.owner === filter.account
  const open = ({ poll }: DetailedPoll): boolean => poll.endTime >= filter.now
  const matching = polls.filter(
    (one) =>
      (filter.show === 'mine' ? mine(one) : open(one) === (filter.show === 'open')) &&
      (!filter.token || filter.token === tokenKey(one.poll)) &&
      one.poll.question.toLowerCase().includes(search),
  )
  const rank = ({ followed, poll }: DetailedPoll): number =>
    followed ? 0 : filter.knownTokens.has(tokenKey(poll)) ? 1 : poll.token ? 2 : 3
  // A date in the future must not pin a poll to the top.
  const age = ({ poll }: DetailedPoll): number => (poll.timestamp > filter.now + 60_000 ? 0 : poll.timestamp)
  matching.sort((a, b) => rank(a) - rank(b) || age(b) - age(a) || (a.id < b.id ? -1 : 1))

  const shown: DetailedPoll[] = []
  const hidden: DetailedPoll[] = []
  const seen = new Map<string, number>()
  for (const one of matching) {
    const byAuthor = seen.get(one.poll.owner) ?? 0
    const crowds = byAuthor >= perAuthor && !search && (filter.token ?? 'none') === 'none'
    const trusted = one.followed || mine(one)
    const { hiddenBecause, invited } = filter.screening?.get(one.id) ?? {}
    const earned = trusted || (!crowds && (!one.poll.token || one.backed === true || invited))
    const visible = earned && (!hiddenBecause || filter.show === 'mine')
    if (visible && !trusted) seen.set(one.poll.owner, byAuthor + 1)
    ;(visible ? shown : hidden).push(one)
  }
  return { shown, hidden }
}
