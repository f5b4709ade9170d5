import { takeSnapshot } from '../src/chain/power/snapshot.ts'
import { count } from '../src/polls/count.ts'
import { pollPath } from '../src/polls/protocol/link.ts'
import { signCertificate } from '../src/polls/protocol/signing.ts'
import { pollTopic } from '../src/polls/protocol/topic.ts'
import { encodeMessage } from '../src/polls/protocol/wire.ts'
import { ballotDigest, makeBallot, makePoll, seededWallet, signerOf } from '../src/polls/testing/signed.ts'
import { expectAccessible } from './support/accessible.ts'
import { expectHealth } from './support/faults.ts'
import { deployToken, expectResult } from './support/polls.ts'
import { expect, testOn } from './support/test.ts'

const test = testOn({ only: ['page', 'rpc1', 'rpc2', 'waku1', 'waku2'] })
const author = seededWallet('author')
const voters = [0, 1, 2].map(seededWallet)

for (const { signed, phase } of [
  { signed: [2n, 1n, 0n], phase: 'certified' },
  { signed: [1n, 2n, 0n], phase: 'disputed' },
]) {
  test(`signed totals show with no winner until the recount ends as ${phase}`, async ({ net, person }) => {
    const token = await deployToken(net, [author, ...voters], 1n)
    const [timestamp, endTime] = [Date.now() - 600_000, Date.now() - 120_000]
    const snapshot = await takeSnapshot(31337, token.at, 'balance')
    const link = makePoll(author, { ...snapshot, minToken: 1n, timestamp, endTime })
    const ballots = voters.map((voter, index) => makeBallot(link, voter, { choice: [index % 2], timestamp }))
    const choices = signed.map((weight, answer) => ({ choice: [answer], weight }))
    const result = { digests: ballots.map((one) => ballotDigest(link, one)), tally: count('single', 3, choices) }
    const [certificate] = await signCertificate(link, result, signerOf(author), endTime + 60_000)
    const contentTopic = pollTopic(link)
    for (const node of ['waku1', 'waku2']) {
      await net.inject(node, [
        { contentTopic, timestamp, payload: encodeMessage(link.id, { opening: link.poll, ballots }) },
        { contentTopic, timestamp: endTime + 60_000, payload: encodeMessage(link.id, { certificate }) },
      ])
    }

    const { page, context, go } = await person({ viewport: { width: 360, height: 720 } })
    await go('/')
    await expectHealth(page, 'live')
    // The recount cannot end while the voters' power is held back.
    const release = Promise.withResolvers<void>()
    for (const rpc of net.config.chains[0].rpcs) {
      await context.route(rpc, (route) => release.promise.then(() => route.continue()).catch(() => {}))
    }
    await go(pollPath(link))
    await expectResult(page, signed, { phase: 'certified', complete: false })
    await expect(page.getByTestId('result')).toContainText(/Not yet recounted.*the author signed.*0 of 3 ballots/)
    await expect(page.getByRole('progressbar', { name: 'Ballots checked' })).toBeVisible()
    await expect(page.getByTestId('verdict')).toHaveCount(0)
    const heading = await page.getByRole('heading', { name: 'Result', exact: true }).boundingBox()
    expect(heading.width, 'the badges leave the heading on one line').toBeGreaterThan(heading.height)
    await expectAccessible(page)

    release.resolve()
    await expectResult(page, [2, 1, 0], { phase })
    await expect(page.getByTestId('recounting')).toHaveCount(0)
    await expect(page.getByTestId('verdict')).toHaveCount(phase === 'certified' ? 1 : 0)
  })
}
