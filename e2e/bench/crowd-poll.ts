import { count } from '../../src/polls/count.ts'
import type { Ballot } from '../../src/polls/protocol/ballot.ts'
import { pollPath, type PollLink } from '../../src/polls/protocol/link.ts'
import type { PollTerms } from '../../src/polls/protocol/poll.ts'
import { signCertificate } from '../../src/polls/protocol/signing.ts'
import { pollTopic } from '../../src/polls/protocol/topic.ts'
import { encodeMessage, type PollMessage } from '../../src/polls/protocol/wire.ts'
import { packBallots } from '../../src/polls/rules/keep-alive.ts'
import { makePoll, seededWallet, signerOf } from '../../src/polls/testing/signed.ts'
import { goodTerms, signBadBallots, signGoodBallots, votingMs, type Finish } from './crowd-ballots.ts'
import type { Crowd } from './crowd.ts'

export type CrowdPoll = Awaited<ReturnType<typeof archivePoll>>
export type Stamped = [timestamp: number, message: Partial<PollMessage>]

const author = seededWallet('author')

/** Writes into both nodes' archives. */
export async function archive({ net }: Crowd, link: PollLink, stamped: Stamped[]): Promise<void> {
  const contentTopic = pollTopic(link)
  const messages = stamped.map(([timestamp, message]) => ({
    contentTopic,
    timestamp,
    payload: encodeMessage(link.id, message),
  }))
  for (const node of ['waku1', 'waku2']) await net.inject(node, messages)
}

/** A weighted poll whose half hour of ballots ended two minutes ago. It is open for a day, unless `terms` differ. */
export function crowdLink({ snapshot }: Crowd, terms: Partial<PollTerms> = {}): PollLink {
  const timestamp = Date.now() - votingMs - 2 * 60_000
  return makePoll(author, { ...snapshot, weighted: true, timestamp, endTime: timestamp + 86_400_000, ...terms })
}

/** The times of a poll that closed four minutes ago. */
export function closedTimes(): Pick<PollTerms, 'timestamp' | 'endTime'> {
  const endTime = Date.now() - 4 * 60_000
  return { timestamp: endTime - votingMs - 60_000, endTime }
}

/** Signs the crowd's ballots, good and bad, and archives them: each in a message of its own, unless `packed`. */
export async function archivePoll(
  crowd: Crowd,
  { link = crowdLink(crowd), packed = false, finish }: { link?: PollLink; packed?: boolean; finish?: Finish } = {},
) {
  const { poll } = link
  const good = await signGoodBallots(link, crowd.voters, finish)
  const bad = await signBadBallots(link, crowd, finish)
  const alone = (ballot: Ballot, timestamp = ballot.timestamp): Stamped => [timestamp, { ballots: [ballot] }]
  const ballots = good.map(({ ballot }) => ballot)
  const ofGood = packed
    ? packBallots(ballots).map((pack): Stamped => [pack.ballots!.at(-1)!.timestamp, pack])
    : ballots.map((ballot) => alone(ballot))
  const ofBad = bad.map(({ ballot, why }, index) =>
    alone(ballot, why === 'late' ? poll.endTime + 1 + index : ballot.timestamp),
  )
  const messages: Stamped[] = [[poll.timestamp, { opening: poll }], ...ofGood, ...ofBad]
  await archive(
    crowd,
    link,
    messages.sort(([a], [b]) => a - b),
  )

  // Added up here, apart from the page's code.
  const scores = [0n, 0n, 0n]
  for (const index of crowd.voters.keys()) {
    const { choice, amount } = goodTerms(link, crowd.voters, index)
    scores[choice[0]] += amount
  }
  const phase: string = poll.endTime < Date.now() ? 'closed' : 'open'
  return { link, good, bad, scores, phase, url: `${crowd.net.pageUrl}/#${pollPath(link)}` }
}

/** A closed poll, with what the page publishes when its author certifies: the signed roll, then the ballots in packs. */
export async function archiveCertifiedPoll(crowd: Crowd): Promise<CrowdPoll> {
  const closed = await archivePoll(crowd, { link: crowdLink(crowd, closedTimes()) })
  const { link, good } = closed
  const ballots = good.map(({ ballot }) => ballot)
  const choices = ballots.map(({ choice, amount }) => ({ choice, weight: amount }))
  const result = { digests: good.map(({ digest }) => digest), tally: count('single', 3, choices) }
  const signedAt = link.poll.endTime + 60_000
  const pages = await signCertificate(link, result, signerOf(author), signedAt)
  const messages = [...pages.map((certificate) => ({ certificate })), ...packBallots(ballots)]
  await archive(
    crowd,
    link,
    messages.map((message, index) => [signedAt + 100 * index, message]),
  )
  return { ...closed, phase: 'certified' }
}
