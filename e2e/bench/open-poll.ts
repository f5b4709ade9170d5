import { sleep } from '../../src/async/loop.ts'
import { inEmptyProfile, type Tab } from './bare-chromium.ts'
import type { CrowdPoll } from './crowd-poll.ts'
import { checkLeftOut } from './left-out.ts'
import { median } from './median.ts'
import { startProcessorClock, type ProcessorMs } from './processor-time.ts'
import { repeat } from './size.ts'

/** Times from the start of navigation. */
export interface Opening {
  /** Until the page shows the question. */
  questionMs: number
  /** Until it shows the right totals. */
  shownMs: number
  /** Until it also says that they are complete, and is not recounting them. */
  completeMs: number
  /** Used until the result was complete or, in a certified poll, until it showed. */
  processorMs: ProcessorMs
}

/** Runs in the page, before its own scripts. */
function timeOpening({ count, scores, question, provisional }) {
  let longestTaskMs = 0
  const note = (tasks: PerformanceEntry[]) =>
    (longestTaskMs = Math.max(longestTaskMs, ...tasks.map((task) => task.duration)))
  const tasks = new PerformanceObserver((list) => note(list.getEntries()))
  tasks.observe({ type: 'longtask', buffered: true })
  window['longestTaskMs'] = () => note(tasks.takeRecords())

  const times = { questionMs: 0, shownMs: 0, completeMs: 0 }
  const result = () => document.querySelector<HTMLElement>('[data-testid=result]')
  const firstShown = Promise.withResolvers<void>()
  window['shown'] = firstShown.promise
  window['opened'] = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`The right result never came. The page says: ${result()?.innerText}`)), 180_000)
    new MutationObserver((_, observer) => {
      if (document.querySelector('h1')?.textContent === question) times.questionMs ||= performance.now()
      const shown = result()
      const isShown = (score, answer) => shown!.querySelector(`[data-testid=score-${answer}][data-score="${score}"]`)
      if (shown?.dataset.ballots !== String(count) || !scores.every(isShown)) return
      times.shownMs ||= performance.now()
      firstShown.resolve()
      const isComplete = shown!.dataset.complete === 'true' && !document.querySelector('[data-testid=recounting]')
      if (!isComplete && !provisional) return
      times.completeMs = performance.now()
      observer.disconnect()
      resolve(times)
    }).observe(document, { subtree: true, attributes: true, childList: true })
  })
}

/** Opens the poll in a tab, which times itself. */
export async function openPoll(tab: Tab, { url, good, scores, phase, link: { poll } }: CrowdPoll): Promise<Opening> {
  // A sealed poll is timed to its provisional count.
  const provisional = poll.seal !== undefined
  await sleep(1000)
  const readProcessorClock = startProcessorClock()
  await tab.open(url, timeOpening, {
    count: good.length,
    scores: scores.map(String),
    question: poll.question,
    provisional,
  })
  await tab.evaluate(phase === 'certified' ? 'Promise.race([shown, opened])' : 'opened')
  const processorMs = readProcessorClock()
  return { ...(await tab.evaluate<Opening>('opened')), processorMs }
}

/** Waits until what the site stores has kept its size for three seconds, and for six at least: a save may wait for five. */
export async function untilSaved(tab: Tab): Promise<void> {
  const started = performance.now()
  let [size, changedAt] = [0, started]
  while (performance.now() < Math.max(started + 6000, changedAt + 3000)) {
    if (performance.now() > started + 120_000) throw new Error('The page never finished saving.')
    const now = await tab.evaluate<number>('navigator.storage.estimate().then(({ usage }) => usage)')
    if (now !== size) [size, changedAt] = [now, performance.now()]
    await sleep(250)
  }
}

/** Opens the poll in an empty profile, and then checks what the page left out. */
export function openCold(poll: CrowdPoll): Promise<Opening> {
  return inEmptyProfile(async (browser) => {
    const tab = await browser.newTab()
    const opening = await openPoll(tab, poll)
    await checkLeftOut(tab, poll)
    return opening
  })
}

/** For each poll, the median of three cold opens. They take turns, so that a slow spell of the machine falls on all. */
export async function coldOpensMs(...polls: CrowdPoll[]): Promise<number[]> {
  const times = polls.map((): number[] => [])
  await repeat(3, async () => {
    for (const [index, poll] of polls.entries()) times[index].push((await openCold(poll)).completeMs)
  })
  return times.map(median)
}
