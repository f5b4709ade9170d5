import { gzipSync } from 'node:zlib'
import { inEmptyProfile, type Tab } from './bare-chromium.ts'
import { archiveCertifiedPoll, type CrowdPoll } from './crowd-poll.ts'
import { once, plainPoll, sharedCrowd, type Crowd } from './crowd.ts'
import { checkLeftOut } from './left-out.ts'
import { median } from './median.ts'
import { openCold, openPoll, untilSaved } from './open-poll.ts'
import { repeat } from './size.ts'
import { timeVerifiers } from './verify.ts'

/** Everything that had arrived when the question appeared, as gzip would send it. */
async function firstScreenKb(tab: Tab, url: string, questionMs: number): Promise<number> {
  const arrived = `performance.getEntriesByType('resource').filter((entry) => entry.responseEnd <= ${questionMs})`
  const files = new Set([url, ...(await tab.evaluate<string[]>(`${arrived}.map((entry) => entry.name)`))])
  const sizes = await Promise.all([...files].map(async (file) => gzipSync(await (await fetch(file)).bytes()).length))
  return sizes.reduce((sum, size) => sum + size) / 1000
}

/** A first visit that lasts until everything is saved, and then a second. */
function visitTwice({ net }: Crowd, poll: CrowdPoll) {
  return inEmptyProfile(async (browser) => {
    const before = net.rpcCalls()
    const tab = await browser.newTab()
    const cold = await openPoll(tab, poll)
    const rpcCalls = net.rpcCalls() - before
    await untilSaved(tab)
    const longestTaskMs = await tab.evaluate<number>('longestTaskMs()')
    const screenKb = await firstScreenKb(tab, poll.url, cold.questionMs)
    await checkLeftOut(tab, poll)
    await tab.close()
    const secondTab = await browser.newTab()
    const warm = await openPoll(secondTab, poll)
    await checkLeftOut(secondTab, poll)
    return { cold, warm, rpcCalls, longestTaskMs, screenKb }
  })
}

export const prepare = once(async () => ({
  plain: await plainPoll(),
  certified: await archiveCertifiedPoll(await sharedCrowd()),
}))

export async function run(): Promise<Record<string, number>> {
  const { plain, certified } = await prepare()
  // In turn, so that a slow spell of the machine falls on the opens and on their baseline.
  const runs = await repeat(5, async () => ({
    ...(await visitTwice(await sharedCrowd(), plain)),
    certified: await openCold(certified),
    baseline: (await timeVerifiers()).ethers,
  }))
  const medianOf = (figure: (run: (typeof runs)[number]) => number) => median(runs.map(figure))
  const baselineMs = medianOf((run) => run.baseline)
  const coldOpenMs = medianOf((run) => run.cold.completeMs)
  const warmOpenMs = medianOf((run) => run.warm.completeMs)
  const certifiedShownMs = medianOf((run) => run.certified.shownMs)
  const profile = (['cold', 'warm', 'certified'] as const).flatMap((open) =>
    Object.keys(runs[0][open].processorMs)
      .sort()
      .map((user) => [`${open}Cpu${user}Ms`, medianOf((run) => run[open].processorMs[user] ?? 0)]),
  )
  return {
    baselineMs,
    coldOpenMs,
    coldOpenSpeedup: baselineMs / coldOpenMs,
    certifiedShownMs,
    certifiedShownSpeedup: baselineMs / certifiedShownMs,
    certifiedRecountedMs: medianOf((run) => run.certified.completeMs),
    warmShownMs: medianOf((run) => run.warm.shownMs),
    warmOpenMs,
    warmOpenSpeedup: baselineMs / warmOpenMs,
    longestTaskMs: medianOf((run) => run.longestTaskMs),
    rpcCalls10k: Math.max(...runs.map((run) => run.rpcCalls)),
    firstScreenKb: medianOf((run) => run.screenKb),
    ...Object.fromEntries(profile),
  }
}
