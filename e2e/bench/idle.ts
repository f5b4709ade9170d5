import { chromium, type Page } from '@playwright/test'
import { sleep } from '../../src/async/loop.ts'
import { makeBallot, seededWallet } from '../../src/polls/testing/signed.ts'
import { startClient } from '../../src/waku/testing/client.ts'
import { turnOn } from '../support/chat.ts'
import { launchOptions } from '../support/chromium.ts'
import { expectHealth, pushOnly } from '../support/faults.ts'
import { startNetwork, type Network } from '../support/network.ts'
import { expectResult, publishBallots, publishPoll } from '../support/polls.ts'
import { settle } from '../support/test.ts'
import { median } from './median.ts'
import type { Turn } from './run-parts.ts'
import { repeat } from './size.ts'

const nodes = ['waku1', 'waku2']
const quietMs = 120_000
const countedMinutes = 3
const losses = 5

type Poll = Awaited<ReturnType<typeof publishPoll>>

/** Each poll has a ballot, which the browser must also keep from expiring. */
async function publishPolls(net: Network): Promise<Poll[]> {
  const polls = Array.from({ length: 20 }, async (_, index) => {
    const poll = await publishPoll(net, seededWallet('author'), { question: `Question ${index + 1}?` })
    await publishBallots(net, poll, [makeBallot(poll, seededWallet('voter'))])
    return poll
  })
  return Promise.all(polls)
}

/** What the busier node is asked in a minute, when the browser is its only client. */
async function countIdleRequests(net: Network): Promise<Record<string, number>> {
  await sleep(quietMs)
  const before = await Promise.all(nodes.map(net.traffic))
  await sleep(countedMinutes * 60_000)
  const after = await Promise.all(nodes.map(net.traffic))
  const perMinute = (kind: 'store' | 'requests') =>
    Math.max(...after.map((traffic, index) => traffic[kind] - before[index][kind])) / countedMinutes
  return { idleStorePerMinute: perMinute('store'), idleRequestsPerMinute: perMinute('requests') }
}

/** From the loss of both connections until the page shows a ballot that only a push can have brought. */
async function timeRecovery(net: Network, page: Page, poll: Poll, round: number): Promise<number> {
  await expectHealth(page, 'live')
  // The rounds fall at different points between two heartbeats.
  await sleep(3000 + round * 1200)
  const lostAt = performance.now()
  for (const node of nodes) await net.command(`fault ${node} silent-loss on`)
  const sender = startClient(net.config)
  const ballot = makeBallot(poll, seededWallet(`late voter ${round}`), { choice: [1] })
  const pushing = setInterval(() => pushOnly({ client: () => sender }, poll, ballot), 300)
  try {
    await page.locator(`[data-testid=score-1][data-score="${round + 1}"]`).waitFor({ timeout: 120_000 })
    return performance.now() - lostAt
  } finally {
    clearInterval(pushing)
    await sender.stop()
  }
}

export async function run({ meanwhile }: Turn): Promise<Record<string, number>> {
  const net = await startNetwork({ only: ['page', 'rpc1', 'rpc2', ...nodes] })
  const browser = await chromium.launch(launchOptions())
  try {
    const polls = await publishPolls(net)
    await net.client().stop()
    const person = await settle(await browser.newContext(), net, { account: seededWallet('reader') })
    for (const poll of polls) {
      await person.go(poll.path)
      await person.page.getByRole('heading', { name: poll.poll.question }).waitFor()
      await expectResult(person.page, [1, 0, 0])
    }
    await turnOn(person)
    const [home, shown] = [await person.context.newPage(), await person.context.newPage()]
    await home.goto(net.pageUrl)
    await shown.goto(`${net.pageUrl}/#${polls[0].path}`)
    await expectResult(shown, [1, 0, 0])

    const [idle] = await Promise.all([countIdleRequests(net), meanwhile()])
    const times = await repeat(losses, (round) => timeRecovery(net, shown, polls[0], round))
    return { ...idle, recoverSilentMs: median(times) }
  } finally {
    await browser.close()
    await net.close()
  }
}
