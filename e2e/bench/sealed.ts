import { lockKey } from '../../src/chain/beacon/timelock.ts'
import { signRound } from '../../src/devnet/beacon.ts'
import { closeBox } from '../../src/polls/protocol/ballot-box.ts'
import { writeKeyPages } from '../../src/polls/protocol/ballot-keys.ts'
import { randomKey, sealedTerms } from '../../src/polls/testing/sealed.ts'
import { archive, archivePoll, closedTimes, crowdLink, type CrowdPoll, type Stamped } from './crowd-poll.ts'
import { once, plainPoll, sharedCrowd, type Crowd } from './crowd.ts'
import { coldOpensMs } from './open-poll.ts'

/** The plain poll's ballots, sealed, one to a message. The poll has closed, and a reader has published the keys. */
async function archiveSealedPoll(crowd: Crowd): Promise<CrowdPoll> {
  const { timestamp, endTime } = closedTimes()
  const link = crowdLink(crowd, { ...sealedTerms(endTime, { symbol: 'CROWD', decimals: 18 }), timestamp })
  const { seal } = link.poll
  // Making 10,000 locks would take minutes, so the voters share a key. Their boxes still differ, and the page opens each.
  const key = randomKey()
  const lock = await lockKey(seal, seal.round, key)
  const poll = await archivePoll(crowd, {
    link,
    finish(terms) {
      const { commitment, box } = closeBox(link, terms, key)
      return { ...terms, choice: [], sealed: { commitment, lock, box } }
    },
  })
  const keyPages = writeKeyPages(poll.good.map(({ digest }) => ({ digest, key })))
  await archive(crowd, link, [
    [endTime + 70_000, { beaconSignature: signRound(seal.round) }],
    ...keyPages.map((ballotKeys): Stamped => [endTime + 180_000, { ballotKeys }]),
  ])
  return poll
}

export const prepare = once(async () => [await plainPoll(), await archiveSealedPoll(await sharedCrowd())])

export async function run(): Promise<Record<string, number>> {
  const [plainOpenMs, sealedProvisionalMs] = await coldOpensMs(...(await prepare()))
  return { plainOpenMs, sealedProvisionalMs, sealedOverPlain: sealedProvisionalMs / plainOpenMs }
}
