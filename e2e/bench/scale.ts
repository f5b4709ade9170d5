import { sleep } from '../../src/async/loop.ts'
import { pollTopic } from '../../src/polls/protocol/topic.ts'
import { encodeMessage } from '../../src/polls/protocol/wire.ts'
import { inEmptyProfile, type Tab } from './bare-chromium.ts'
import { balance, ballotSigner } from './crowd-ballots.ts'
import { archivePoll, type CrowdPoll } from './crowd-poll.ts'
import { once, plainPoll, startCrowd, type Crowd } from './crowd.ts'
import { median } from './median.ts'
import { coldOpensMs, openPoll, untilSaved } from './open-poll.ts'
import { crowdSize, repeat } from './size.ts'
import { whenScoreIs } from './when-score.ts'

const sum = (numbers: number[]): number => numbers.reduce((total, one) => total + one, 0)

/** In a run of its own, since looking at the heap takes time. */
async function openWatchingHeap(tab: Tab, poll: CrowdPoll): Promise<Record<string, number>> {
  await tab.watchWorkers(true)
  let done = false
  const opening = openPoll(tab, poll)
  void opening.catch(() => {}).then(() => (done = true))
  const samples = []
  while (!done) samples.push(await sleep(1000).then(() => tab.heapsMb()))
  await opening
  samples.push(await tab.heapsMb())
  await untilSaved(tab)
  const kept = await tab.heapsMb({ collect: true })
  await tab.watchWorkers(false)
  if (samples.every(({ workers }) => workers.length === 0)) throw new Error('No worker’s heap was seen.')
  return {
    heapMb100k: Math.max(...samples.map(({ page, workers }) => page + sum(workers))),
    pageHeapMb100k: Math.max(...samples.map(({ page }) => page)),
    workersHeapMb100k: Math.max(...samples.map(({ workers }) => sum(workers))),
    pageKeptMb100k: kept.page,
    workersKeptMb100k: sum(kept.workers),
  }
}

/** From publishing the ballot of a holder whose power the page has not read, to the frame that shows it as counted. */
async function newVoteMs({ net, newcomers }: Crowd, { link, scores }: CrowdPoll, tab: Tab): Promise<number> {
  const sign = await ballotSigner(link)
  const sender = net.client()
  // Connects the sender.
  await sender.publish(pollTopic(link), encodeMessage(link.id, { text: link.poll }))
  const times = await repeat(11, async (round) => {
    const voter = newcomers[round]
    const terms = { voter: voter.address, timestamp: Date.now(), choice: [0], amount: balance, reason: '' }
    const payload = encodeMessage(link.id, { ballots: [sign(voter, terms).ballot] })
    const score = String(scores[0] + BigInt(round + 1) * balance)
    const seen = tab.evaluate<number>(`(${whenScoreIs})(${JSON.stringify({ answer: 0, score })})`)
    // The rounds fall at different points of the page's timers.
    await sleep(700 + 60 * round)
    const sent = Date.now()
    const [shown] = await Promise.all([seen, sender.publish(pollTopic(link), payload)])
    return shown - sent
  })
  return median(times)
}

/** The large poll has a network of its own, so that its chain and archives do not slow the smaller one. */
export const prepare = once(async () => {
  const small = await plainPoll()
  const crowd = await startCrowd(10 * crowdSize)
  const large = await archivePoll(crowd)
  return { crowd, small, large, tiny: await archivePoll({ ...crowd, voters: crowd.voters.slice(0, 10) }) }
})

export async function run(): Promise<Record<string, number>> {
  const { crowd, small, large, tiny } = await prepare()
  try {
    const [coldOpen10kMs, coldOpen100kMs] = await coldOpensMs(small, large)
    const liveSmallMs = await inEmptyProfile(async (browser) => {
      const tab = await browser.newTab()
      await openPoll(tab, tiny)
      await untilSaved(tab)
      return newVoteMs(crowd, tiny, tab)
    })
    return await inEmptyProfile(async (browser) => {
      const tab = await browser.newTab()
      const heaps = await openWatchingHeap(tab, large)
      const liveLargeMs = await newVoteMs(crowd, large, tab)
      return {
        coldOpen10kMs,
        coldOpen100kMs,
        scale10x: coldOpen100kMs / coldOpen10kMs,
        ...heaps,
        liveSmallMs,
        liveLargeMs,
        liveLargeOverSmall: liveLargeMs / liveSmallMs,
      }
    })
  } finally {
    await crowd.net.close()
  }
}
