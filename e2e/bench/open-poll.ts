import { sleep } from '../../src/async/loop.ts'
import { inEmptyProfile, type Browser } from './bare-chromium.ts'
import type { CrowdPoll } from './crowd.ts'
import { median } from './median.ts'

/** Times from the start of navigation. */
export interface Opening {
  /** Until the page shows the question. */
  questionMs: number
  /** Until it shows the full, correct count. */
  shownMs: number
  /** Until it also says that the count is complete. */
  completeMs: number
  longestTaskMs: number
}

/** Runs in the page, before its own scripts. */
function timeOpening({ count, firstScore, question, provisional }) {
  const times = { questionMs: 0, shownMs: 0, completeMs: 0, longestTaskMs: 0 }
  const note = (tasks: PerformanceEntry[]) =>
    (times.longestTaskMs = Math.max(times.longestTaskMs, ...tasks.map((task) => task.duration)))
  const tasks = new PerformanceObserver((list) => note(list.getEntries()))
  tasks.observe({ type: 'longtask', buffered: true })
  window['opened'] = new Promise((resolve, reject) => {
    setTimeout(reject, 120_000, new Error('The result never became complete.'))
    new MutationObserver(() => {
      if (document.querySelector('h1')?.textContent === question) times.questionMs ||= performance.now()
      const result = document.querySelector<HTMLElement>(`[data-testid=result][data-ballots="${count}"]`)
      if (!result?.querySelector(`[data-testid=score-0][data-score="${firstScore}"]`)) return
      times.shownMs ||= performance.now()
      if ((result.dataset.complete !== 'true' && !provisional) || times.completeMs) return
      times.completeMs = performance.now()
      // The task that is running now is reported only once it has ended.
      setTimeout(() => (note(tasks.takeRecords()), resolve(times)), 100)
    }).observe(document, { subtree: true, attributes: true, childList: true })
  })
}

/** Opens the poll in a new tab, which times itself. */
export async function openPoll(browser: Browser, { url, count, firstScore, link }: CrowdPoll) {
  // A sealed poll is timed to its provisional count.
  const provisional = link.poll.seal !== undefined
  const tab = await browser.newTab()
  await sleep(1000)
  await tab.open(url, timeOpening, { count, firstScore, question: link.poll.question, provisional })
  return { tab, ...(await tab.evaluate<Opening>('opened')) }
}

/** The median of three opens, each in an empty profile. */
export async function coldOpenMs(poll: CrowdPoll): Promise<number> {
  const times: number[] = []
  for (let turn = 0; turn < 3; turn++)
    times.push((await inEmptyProfile((browser) => openPoll(browser, poll))).completeMs)
  return median(times)
}
