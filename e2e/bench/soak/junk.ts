import { createHash } from 'node:crypto'
import { groupTopic, inboxTopic, keysTopic } from '../../../src/chat/protocol/topic.ts'
import { signBallot } from '../../../src/contracts/testing/spaces.ts'
import { pollTopic } from '../../../src/polls/protocol/topic.ts'
import { encodeMessage } from '../../../src/polls/protocol/wire.ts'
import { makeBallot } from '../../../src/polls/testing/signed.ts'
import { encodeBallots, proposalTopic } from '../../../src/proposals/protocol/wire.ts'
import type { Community } from './community.ts'
import { upTo, type Dice } from './dice.ts'
import type { Venue } from './venue.ts'

/** Messages that must change nothing: noise, real ones cut short or repeated, and ballots that are forged or have no power. */
export async function makeJunk(venue: Venue, { members, browser, groups }: Community, roll: Dice) {
  const { net, poll, proposal, scope, pollVoters, proposalVoters, outsider } = venue
  const app = net.config.appName
  const [ballots, votes] = [pollTopic(poll), proposalTopic(app, proposal)]
  const { account } = roll.pick([...members, browser])
  const group = roll.pick(Object.values(groups))
  const topics = [ballots, votes, inboxTopic(app, account), keysTopic(app, account), groupTopic(app, group)]
  const noise = () =>
    createHash('shake128', { outputLength: 1 + roll.below(2000) })
      .update(String(roll.below(2 ** 32)))
      .digest()

  const forged = upTo(3).map((choice) =>
    makeBallot(poll, outsider, { voter: roll.pick(pollVoters).address.toLowerCase(), choice: [choice], amount: 1n }),
  )
  const powerless = [outsider, roll.pick(pollVoters)].map((voter) =>
    makeBallot(poll, voter, { amount: voter === outsider ? 1n : 2n }),
  )
  const badVotes = [
    await signBallot(outsider, scope, 0, 1n, roll.pick(proposalVoters).address),
    await signBallot(outsider, scope, 0, 1n),
  ]
  const stored = Map.groupBy(await net.archive('waku1'), ({ contentTopic }) => contentTopic)
  return [
    ...topics.map((topic) => ({ topic, payload: noise() })),
    { topic: ballots, payload: encodeMessage(poll.id, { ballots: [...forged, ...powerless] }) },
    { topic: votes, payload: encodeBallots(badVotes) },
    ...topics.flatMap((topic) => {
      const { payload, version } = stored.get(topic)?.at(-1) ?? {}
      if (!payload) return []
      // Nodes refuse an empty payload.
      const cutShort = payload.slice(0, Math.max(1, payload.length - 9))
      return [payload, cutShort].map((payload) => ({ topic, payload, version }))
    }),
  ]
}

/** Fills a page of Store, so that the next read of the topic needs a second one. */
export function pageOfNoise(contentTopic: string) {
  return upTo(100).map((index) => ({ contentTopic, payload: Uint8Array.of(255, index), timestamp: Date.now() }))
}
