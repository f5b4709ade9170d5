import { chromium, type Page } from '@playwright/test'
import { cipher } from '../../src/chat/protocol/cipher.ts'
import { app, bareDevice } from '../../src/chat/testing/people.ts'
import { inboxTopic } from '../../src/chat/protocol/topic.ts'
import { addressOf, longConversation, message, restore, write } from '../support/chat.ts'
import { launchOptions } from '../support/chromium.ts'
import { startNetwork } from '../support/network.ts'
import { settle } from '../support/test.ts'
import { median } from './median.ts'

/** The longest task since the last call. Chromium reports none under 50 ms. */
const longestTask = (page: Page): Promise<number> => page.evaluate('Math.max(0, ...longTasks.splice(0))')

/** From a click on the conversation to the frame after its last message is in the page. */
function timeOpening(page: Page): Promise<number> {
  return page.getByTestId('conversation').evaluate(async (link: HTMLElement) => {
    const start = performance.now()
    link.click()
    while (!document.querySelector('[data-testid=message]')) await new Promise(requestAnimationFrame)
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))
    return performance.now() - start
  })
}

function timeFrames(page: Page): Promise<number[]> {
  return page.getByRole('log').evaluate(async (log) => {
    const times = [await new Promise<number>(requestAnimationFrame)]
    while (times.length <= 300) {
      log.scrollTop -= 120
      times.push(await new Promise<number>(requestAnimationFrame))
    }
    return times.slice(1).map((time, index) => time - times[index])
  })
}

/** Opens and scrolls a conversation of 10,000 messages, with one of 100 to compare. Needs a build in `dist`. */
export async function run(): Promise<Record<string, number>> {
  const net = await startNetwork()
  const browser = await chromium.launch(launchOptions())

  async function measure(length: number) {
    const account = await net.newAccount()
    const { backup, key } = await longConversation(net, account, length)
    const { page, context, go, connect } = await settle(await browser.newContext(), net, { account })
    await context.addInitScript(`window.longTasks = []
      new PerformanceObserver((list) => longTasks.push(...list.getEntries().map((task) => task.duration)))
        .observe({ type: 'longtask' })`)
    await go('/settings')
    await restore(page, backup)
    await connect()
    await go('/chat')
    await page.getByRole('button', { name: 'Turn on chat' }).click()
    await page.getByRole('button', { name: 'Turn on chat' }).waitFor({ state: 'detached' })
    // The key is shown before it is on disk, and a message is stored only after that.
    await page.getByTestId('conversation').click()
    await write(page, 'From this device')
    await message(page, 'From this device').and(page.locator('[data-state=stored]')).waitFor()
    await go('/chat')
    await page.reload()
    await page.getByTestId('conversation').waitFor()
    const load = await page.evaluate(() => performance.now())
    const loadTask = await longestTask(page)

    const openings: number[] = []
    while (openings.length < 7) {
      await go('/chat')
      await page.getByRole('log').waitFor({ state: 'detached' })
      openings.push(await timeOpening(page))
    }
    const frames = (await timeFrames(page)).toSorted((a, b) => a - b)
    const task = await longestTask(page)
    await write(page, 'One more')
    await message(page, 'One more').and(page.locator('[data-state=stored]')).waitFor()
    return {
      page,
      account,
      key,
      load,
      loadTask,
      open: median(openings),
      frames,
      task,
      sendTask: await longestTask(page),
    }
  }

  try {
    const short = await measure(100)
    // Others' messages in the same topic, each of which has to be tried, and then one for this reader.
    const [stranger, other] = [await bareDevice(), await bareDevice()]
    const sealed = []
    while (sealed.length < 300) sealed.push(await cipher.seal(new Uint8Array(300), stranger.secret, other.key))
    sealed.push(await stranger.seal([stranger.note(addressOf(short.account), 'After the crowd')], short.key))
    const [contentTopic, start] = [inboxTopic(app, addressOf(short.account)), Date.now()]
    await net.inject(
      'waku1',
      sealed.map((payload, index) => ({ contentTopic, payload, timestamp: start + index })),
    )
    await short.page.getByRole('button', { name: 'Requests (1)' }).waitFor({ timeout: 120_000 })
    const crowdTask = await longestTask(short.page)
    await short.page.context().close()

    const long = await measure(10_000)
    return {
      chatOpen100Ms: short.open,
      chatOpen10000Ms: long.open,
      chatOpenOver100: long.open / short.open,
      chatLongestTaskMs: long.task,
      chatScrollFrameP95Ms: long.frames[Math.floor(long.frames.length * 0.95)],
      chatSendLongestTaskMs: long.sendTask,
      chatLoad100Ms: short.load,
      chatLoad10000Ms: long.load,
      chatLoadLongestTaskMs: long.loadTask,
      chatStrangersLongestTaskMs: crowdTask,
    }
  } finally {
    await browser.close()
    await net.close()
  }
}
