import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { chromium, type BrowserContext } from '@playwright/test'
import { sleep } from '../../src/waku/timing.ts'
import { launchOptions } from '../support/chromium.ts'
import type { CrowdPoll } from './crowd.ts'

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

/** Runs `work` in a new Chromium with an empty profile on disk. An incognito one keeps IndexedDB in memory. */
export async function inEmptyProfile<T>(work: (context: BrowserContext) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'hustings-profile-'))
  const context = await chromium.launchPersistentContext(folder, launchOptions())
  try {
    // Chromium's own start-up work is no part of opening a link.
    await sleep(2000)
    return await work(context)
  } finally {
    await context.close()
    rmSync(folder, { recursive: true, force: true })
  }
}

export interface Opening {
  /** From the start of navigation until the page shows the full, correct count. */
  shownMs: number
  /** Until it also says that the count is complete. */
  completeMs: number
  longestTaskMs: number
}

/** Opens the poll in a new tab, which times itself. */
export async function openPoll(context: BrowserContext, { url, count, firstScore }: CrowdPoll) {
  const page = await context.newPage()
  await page.addInitScript(
    ({ count, firstScore }) => {
      const times = { shownMs: 0, completeMs: 0, longestTaskMs: 0 }
      const note = (tasks: PerformanceEntry[]) =>
        (times.longestTaskMs = Math.max(times.longestTaskMs, ...tasks.map((task) => task.duration)))
      const tasks = new PerformanceObserver((list) => note(list.getEntries()))
      tasks.observe({ type: 'longtask', buffered: true })
      const opened = new Promise((resolve) =>
        new MutationObserver(() => {
          const result = document.querySelector<HTMLElement>(`[data-testid=result][data-ballots="${count}"]`)
          if (!result?.querySelector(`[data-testid=score-0][data-score="${firstScore}"]`)) return
          times.shownMs ||= performance.now()
          if (result.dataset.complete !== 'true' || times.completeMs) return
          times.completeMs = performance.now()
          // The task that is running now is reported only once it has ended.
          setTimeout(() => (note(tasks.takeRecords()), resolve(times)), 100)
        }).observe(document, { subtree: true, attributes: true, childList: true }),
      )
      const gaveUp = new Promise((_, reject) =>
        setTimeout(reject, 300_000, new Error('The result never became complete.')),
      )
      Object.assign(window, { opened: Promise.race([opened, gaveUp]) })
    },
    { count, firstScore },
  )
  await page.goto(url, { waitUntil: 'commit' })
  return { page, ...(await page.evaluate<Opening>('opened')) }
}

/** The JavaScript heap in use, in MB, summed over every page and worker. Nothing is collected first. */
export async function heapMb(context: BrowserContext): Promise<number> {
  const session = await context.browser()!.newBrowserCDPSession()
  let bytes = 0
  for (const { targetId, url } of (await session.send('Target.getTargets')).targetInfos) {
    if (!url.startsWith('http')) continue
    const { sessionId } = await session.send('Target.attachToTarget', { targetId, flatten: false })
    const answer = new Promise<string>((resolve) =>
      session.once('Target.receivedMessageFromTarget', ({ message }) => resolve(message)),
    )
    await session.send('Target.sendMessageToTarget', { sessionId, message: '{"id":1,"method":"Runtime.getHeapUsage"}' })
    const { usedSize, backingStorageSize = 0 } = JSON.parse(await answer).result
    bytes += usedSize + backingStorageSize
  }
  await session.detach()
  return bytes / 1e6
}
