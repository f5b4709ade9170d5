import { lockKey } from '../../src/chain/beacon/timelock.ts'
import { takeSnapshot } from '../../src/chain/power/snapshot.ts'
import { signRound } from '../../src/devnet/beacon.ts'
import { closeBox } from '../../src/polls/protocol/ballot-box.ts'
import { writeKeyPages } from '../../src/polls/protocol/ballot-keys.ts'
import { pollPath } from '../../src/polls/protocol/link.ts'
import { pollTopic } from '../../src/polls/protocol/topic.ts'
import { verifyBallots } from '../../src/polls/protocol/verify.ts'
import { encodeMessage, type PollMessage } from '../../src/polls/protocol/wire.ts'
import { randomKey, sealedTerms } from '../../src/polls/testing/sealed.ts'
import { makePoll, seededWallet } from '../../src/polls/testing/signed.ts'
import { startNetwork, type Network } from '../support/network.ts'
import { archivePoll, giveTokens, makeVoters, signBallots, type CrowdPoll, type Voter } from './crowd.ts'
import { coldOpenMs } from './open-poll.ts'

/** The plain poll's ballots, sealed, one to a message. The poll has closed, and a reader has published the keys. */
async function archiveSealedPoll(net: Network, plain: CrowdPoll, voters: Voter[]): Promise<CrowdPoll> {
  const timestamp = Date.now() - 35 * 60_000
  const link = makePoll(seededWallet('author'), {
    ...(await takeSnapshot(31337, plain.link.poll.token, 'balance')),
    ...sealedTerms(timestamp + 31 * 60_000, { symbol: 'CROWD', decimals: 18 }),
    weighted: true,
    timestamp,
  })
  const { seal, endTime } = link.poll
  // Making 10,000 locks would take minutes, so the voters share a key. Their boxes still differ, and the page opens each.
  const key = randomKey()
  const lock = await lockKey(seal, seal.round, key)
  const ballots = await signBallots(link, voters, 30 * 60_000, (terms) => {
    const { commitment, box } = closeBox(link, terms, key)
    return { ...terms, choice: [], sealed: { commitment, lock, box } }
  })
  const keyed = (await verifyBallots(link, ballots)).map(({ digest }) => ({ digest, key }))
  const stored = (message: Partial<PollMessage>, timestamp: number) => ({
    contentTopic: pollTopic(link),
    payload: encodeMessage(link.id, message),
    timestamp,
  })
  const messages = [
    stored({ opening: link.poll }, timestamp),
    ...ballots.map((ballot) => stored({ ballots: [ballot] }, ballot.timestamp)),
    stored({ beaconSignature: signRound(seal.round) }, endTime + 70_000),
    ...writeKeyPages(keyed).map((ballotKeys) => stored({ ballotKeys }, endTime + 180_000)),
  ]
  for (const node of ['waku1', 'waku2']) await net.inject(node, messages)
  return { ...plain, link, ballots, url: `${net.pageUrl}/#${pollPath(link)}` }
}

export async function run(): Promise<Record<string, number>> {
  const net = await startNetwork()
  try {
    const voters = makeVoters(10_000)
    const plain = await archivePoll(net, await giveTokens(net, voters), voters)
    const sealed = await archiveSealedPoll(net, plain, voters)
    const plainOpenMs = await coldOpenMs(plain)
    const sealedProvisionalMs = await coldOpenMs(sealed)
    return { plainOpenMs, sealedProvisionalMs, sealedOverPlain: sealedProvisionalMs / plainOpenMs }
  } finally {
    await net.close()
  }
}
