import { availableParallelism } from 'node:os'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'
import { chunked } from '../../src/async/chunk.ts'
import { lockKey } from '../../src/chain/beacon/timelock.ts'
import { takeSnapshot } from '../../src/chain/power/snapshot.ts'
import { signRound } from '../../src/devnet/beacon.ts'
import { closeBox } from '../../src/polls/protocol/ballot-box.ts'
import { writeKeyPages } from '../../src/polls/protocol/ballot-keys.ts'
import { pollPath } from '../../src/polls/protocol/link.ts'
import { pollTopic } from '../../src/polls/protocol/topic.ts'
import { verifyBallots } from '../../src/polls/protocol/verify.ts'
import type { Seal } from '../../src/polls/protocol/version2.ts'
import { encodeMessage, type PollMessage } from '../../src/polls/protocol/wire.ts'
import { randomKey, sealedTerms } from '../../src/polls/testing/sealed.ts'
import { makePoll, seededWallet } from '../../src/polls/testing/signed.ts'
import { startNetwork, type Network } from '../support/network.ts'
import { archivePoll, giveTokens, makeVoters, signBallots, type CrowdPoll, type Voter } from './crowd.ts'
import { coldOpenMs } from './open-poll.ts'

/** Every lock is real, and making one takes a pairing. So this file also runs as a worker that makes them. */
if (!isMainThread) {
  const locks: string[] = []
  for (const key of workerData.keys) locks.push(await lockKey(workerData.seal, workerData.seal.round, key))
  parentPort!.postMessage(locks)
}

async function lockAll(seal: Seal, keys: string[]): Promise<string[]> {
  const lockSome = (keys: string[]) =>
    new Promise<string[]>((resolve, reject) => {
      new Worker(new URL(import.meta.url), { workerData: { seal, keys } }).on('message', resolve).on('error', reject)
    })
  return (await Promise.all(chunked(keys, Math.ceil(keys.length / availableParallelism())).map(lockSome))).flat()
}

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
  const keys = voters.map(randomKey)
  const locks = await lockAll(seal, keys)
  const ballots = await signBallots(link, voters, 30 * 60_000, (terms, index) => {
    const { commitment, box } = closeBox(link, terms, keys[index])
    return { ...terms, choice: [], sealed: { commitment, lock: locks[index], box } }
  })
  const keyed = (await verifyBallots(link, ballots)).map(({ digest }, index) => ({ digest, key: keys[index] }))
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

export async function run(count = 10_000): Promise<Record<string, number>> {
  const net = await startNetwork()
  try {
    const voters = makeVoters(count)
    const plain = await archivePoll(net, await giveTokens(net, voters), voters)
    const sealed = await archiveSealedPoll(net, plain, voters)
    const plainOpenMs = await coldOpenMs(plain)
    const sealedProvisionalMs = await coldOpenMs(sealed)
    return { plainOpenMs, sealedProvisionalMs, sealedOverPlain: sealedProvisionalMs / plainOpenMs }
  } finally {
    await net.close()
  }
}
