import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest'
import { setSiteConfig } from '../../config/site.ts'
import { signRound } from '../../devnet/beacon.ts'
import { startDevnet } from '../../devnet/index.ts'
import { startClient, until } from '../../waku/testing/client.ts'
import { checkArchiveFile } from '../archive/check.ts'
import { recount } from '../export/recount.ts'
import { evidenceOf, readResultFile, toResultFile, writeResultFile } from '../export/result-file.ts'
import { writeKeyPages } from '../protocol/ballot-keys.ts'
import { pollTopic } from '../protocol/topic.ts'
import { verifyBallots } from '../protocol/verify.ts'
import { encodeMessage } from '../protocol/wire.ts'
import { lastingDisk } from '../testing/flood.ts'
import { makeSealedBallot, randomKey, sealedTerms } from '../testing/sealed.ts'
import { makeBallot, makePoll, seededWallet, signerOf } from '../testing/signed.ts'
import { certify } from './attest.ts'
import { LivePoll } from './live-poll.ts'
import { viewOf } from './poll-view.ts'

const author = seededWallet('author')
const voters = Array.from({ length: 5 }, (_, index) => seededWallet(index))
let net

beforeAll(async () => void (net = await startDevnet({ only: ['waku1', 'beacon'] })))
beforeEach(() => setSiteConfig(net.config))
afterAll(() => net.stop())

const closedPoll = () => makePoll(author, { timestamp: Date.now() - 600_000, ...sealedTerms(Date.now() - 120_000) })
const store = (link, message, timestamp = link.poll.timestamp) =>
  net.inject('waku1', [{ contentTopic: pollTopic(link), payload: encodeMessage(link.id, message), timestamp }])

function follow(link) {
  const disk = lastingDisk()
  const client = startClient(net.config, disk)
  const live = new LivePoll(client, link, disk, () => {})
  onTestFinished(() => {
    live.stop()
    return client.stop()
  })
  return live
}
const complete = (live) => until(() => live.result.doubts.length === 0)

test('only what a lock holds is counted, and the certified file recounts with no beacon', async () => {
  const link = closedPoll()
  const honest = await makeSealedBallot(link, voters[0], { choice: [1], reason: 'Près du 河' })
  const junk = await makeSealedBallot(
    link,
    voters[1],
    { choice: [2], timestamp: link.poll.timestamp + 9 },
    { lockedKey: randomKey() },
  )
  const ballots = [
    honest,
    junk,
    await makeSealedBallot(link, voters[1], { choice: [0] }),
    await makeSealedBallot(link, voters[2], { choice: [0] }, { boxedChoice: [2] }),
    await makeSealedBallot(link, voters[3], { choice: [7] }),
  ]
  await store(link, { opening: link.poll, ballots })
  // The voter who locked junk has seen the result, and now wants to be counted.
  const [{ digest }] = await verifyBallots(link, [junk])
  await store(link, { ballotKeys: writeKeyPages([{ digest, key: junk.key }])[0] }, Date.now())

  const live = follow(link)
  await complete(live)
  expect(live.result).toMatchObject({ ballots: 1, turnout: 1n, seal: { spoiled: 3 }, tally: { scores: [0n, 1n, 0n] } })
  await certify(live, signerOf(author))
  await until(() => live.result.phase === 'certified')

  setSiteConfig({})
  const text = writeResultFile(toResultFile(link, viewOf(live))).join('')
  const read = (json) => readResultFile(new TextEncoder().encode(json))
  expect(text).toContain('Près du 河')
  await checkArchiveFile(read(text))
  expect(await recount(read(text))).toMatchObject({ problems: [], tally: { scores: [0n, 1n, 0n] } })
  expect((await recount(read(text.replace('"choice":[1]', '"choice":[2]')))).problems).toEqual([
    expect.stringContaining('its lock does not hold'),
  ])

  await net.command('wipe waku1')
  const newcomer = follow(link)
  await newcomer.addEvidence(evidenceOf(read(text)))
  await complete(newcomer)
  expect(newcomer.result).toMatchObject({ phase: 'certified', tally: { scores: [0n, 1n, 0n] } })
}, 120_000)

test('with no relay the result stays sealed and says why, until the topic has the true signature', async () => {
  await net.command('service beacon off')
  const link = closedPoll()
  const ballots = [await makeSealedBallot(link, voters[0], { choice: [2] }), makeBallot(makePoll(author), voters[1])]
  const { round } = link.poll.seal
  await store(link, { opening: link.poll, ballots, beaconSignature: signRound(round + 1) })
  const live = follow(link)
  await until(() => live.result.doubts.length === 1 && !!live.result.doubts[0].cause)
  expect(live.result).toMatchObject({
    ballots: 1,
    doubts: [{ kind: 'sealed', cause: expect.stringContaining('did not answer') }],
    tally: { winners: [] },
  })
  await expect(certify(live, signerOf(author))).rejects.toThrow('still sealed')
  await live.send({ id: 'signature', label: 'Signature' }, { beaconSignature: signRound(round) })
  await complete(live)
  expect(live.result.tally.scores).toEqual([0n, 0n, 1n])
}, 120_000)
