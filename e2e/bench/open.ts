import { gzipSync } from 'node:zlib'
import { sleep } from '../../src/async/loop.ts'
import { startNetwork } from '../support/network.ts'
import { inEmptyProfile } from './bare-chromium.ts'
import { median } from './median.ts'
import { openPoll } from './open-poll.ts'
import { archivePoll, giveTokens, makeVoters, type CrowdPoll } from './crowd.ts'
import { timeVerifiers } from './verify.ts'

/** Everything that had arrived when the question appeared, as gzip would send it. */
function firstScreenKb(poll: CrowdPoll): Promise<number> {
  return inEmptyProfile(async (browser) => {
    const { tab, questionMs } = await openPoll(browser, poll)
    const arrived = `performance.getEntriesByType('resource').filter((entry) => entry.responseEnd <= ${questionMs})`
    const files = new Set([poll.url, ...(await tab.evaluate<string[]>(`${arrived}.map((entry) => entry.name)`))])
    const sizes = await Promise.all([...files].map(async (file) => gzipSync(await (await fetch(file)).bytes()).length))
    return sizes.reduce((sum, size) => sum + size) / 1000
  })
}

export async function run(): Promise<Record<string, number>> {
  const net = await startNetwork()
  try {
    const voters = makeVoters(10_000)
    const poll = await archivePoll(net, await giveTokens(net, voters), voters)
    const runs = []
    for (let turn = 0; turn < 5; turn++) {
      const run = await inEmptyProfile(async (browser) => {
        const before = net.rpcCalls()
        const cold = await openPoll(browser, poll)
        const rpcCalls = net.rpcCalls() - before
        // Long enough to have saved everything, as any reader's visit is.
        await sleep(6000)
        await cold.tab.close()
        return { cold, rpcCalls, warm: await openPoll(browser, poll) }
      })
      // In turn with the opens, so that a slow spell of the machine falls on both.
      const [baseline] = await timeVerifiers(poll.link, poll.ballots, ['ethers'])
      runs.push({ ...run, baseline })
    }
    const baseline = median(runs.map((run) => run.baseline))
    const cold = median(runs.map((run) => run.cold.completeMs))
    const warm = median(runs.map((run) => run.warm.shownMs))
    return {
      baselineMs: baseline,
      coldOpenMs: cold,
      coldOpenSpeedup: baseline / cold,
      warmOpenMs: warm,
      warmOverCold: warm / cold,
      warmConfirmedMs: median(runs.map((run) => run.warm.completeMs)),
      longestTaskMs: median(runs.map((run) => run.cold.longestTaskMs)),
      rpcCalls10k: Math.max(...runs.map((run) => run.rpcCalls)),
      firstScreenKb: await firstScreenKb(poll),
    }
  } finally {
    await net.close()
  }
}
