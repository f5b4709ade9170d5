import { sleep } from '../../src/async/loop.ts'
import { shortAddress } from '../../src/chain/address.ts'
import { exclusions } from '../../src/polls/rules/eligibility.ts'
import type { Tab } from './bare-chromium.ts'
import type { CrowdPoll } from './crowd-poll.ts'

interface Shown {
  phase: string
  ballots: number
  scores: string[]
  /** The text of each row under "Not counted". */
  rows: string[]
  /** Of more than a few hundred bad ballots, the page lists some and says how many it has discarded. */
  discarded: number
}

/** Runs in the page. */
async function readPage(): Promise<Shown> {
  const all = (selector: string) => [...document.querySelectorAll<HTMLElement>(selector)]
  const button = (start: string) =>
    all('[data-testid=ballots] button').find((one) => one.textContent.trim().startsWith(start))
  for (let next = button('Not counted'); next; next = button('Show more')) {
    next.click()
    await new Promise((resolve) => setTimeout(resolve, 50))
  }
  const { phase, ballots } = all('[data-testid=result]')[0].dataset
  return {
    phase: phase!,
    ballots: Number(ballots),
    scores: [0, 1, 2].map((answer) => all(`[data-testid=score-${answer}]`)[0].dataset.score!),
    rows: all('[data-testid=ballots] [data-testid=ballot]').map((row) => row.textContent),
    discarded: Number(all('[data-testid=discarded]')[0]?.textContent.replace(/\D/g, '') ?? 0),
  }
}

function findProblem({ phase, ballots, scores, rows, discarded }: Shown, poll: CrowdPoll): string | undefined {
  if (phase !== poll.phase) return `The poll is shown as ${phase}, and should be ${poll.phase}.`
  if (ballots !== poll.good.length || scores.join() !== poll.scores.join()) {
    return `The page counts ${ballots} ballots as ${scores.join(', ')}, and should have ${poll.scores.join(', ')}.`
  }
  const unlisted = poll.bad.map(({ ballot, why }) => [shortAddress(ballot.voter), exclusions[why]])
  for (const row of rows) {
    const index = unlisted.findIndex((words) => words.every((word) => row.includes(word)))
    if (index < 0) return `This is wrongly listed as not counted: ${row}`
    unlisted.splice(index, 1)
  }
  // A ballot that was discarded can come again from the other node, and be discarded again.
  if (unlisted.length > discarded) return `${unlisted.length - discarded} bad ballots are not listed as not counted.`
}

/** Throws unless the page counts every good ballot, and lists the bad ones and no others, each with its reason. */
export async function checkLeftOut(tab: Tab, poll: CrowdPoll): Promise<void> {
  const giveUpAt = performance.now() + 30_000
  for (;;) {
    const problem = findProblem(await tab.evaluate(`(${readPage})()`), poll)
    if (!problem) return
    if (performance.now() > giveUpAt) throw new Error(problem)
    await sleep(250)
  }
}
