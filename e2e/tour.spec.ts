import { join } from 'node:path'
import type { Locator, Page } from '@playwright/test'
import { addExamples } from '../src/devnet/examples.ts'
import { makeBallot, seededWallet } from '../src/polls/testing/signed.ts'
import { expectAccessible } from './support/accessible.ts'
import { addressOf, turnOn, write } from './support/chat.ts'
import { expectDelivery, expectResult, publishBallots, publishPoll } from './support/polls.ts'
import { expect, testOn } from './support/test.ts'

// Every page, in both themes, wide and on a phone. With SCREENSHOTS set to a folder, it saves a picture of each.
// It names its nodes, which keeps them local: the samples go straight into their archives.
const test = testOn({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'page'] })
const looks = [
  { colorScheme: 'light', width: 1280, audit: true },
  { colorScheme: 'dark', width: 360, audit: true },
  { colorScheme: 'dark', width: 1280, audit: false },
  { colorScheme: 'light', width: 360, audit: false },
] as const

async function inspect(page: Page, name: string) {
  await expect(page.locator('main .spinner')).toHaveCount(0)
  const folder = process.env.SCREENSHOTS
  for (const { colorScheme, width } of looks.filter(({ audit }) => audit || folder)) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' })
    await page.setViewportSize({ width, height: 800 })
    await expect(page.locator('html')).toHaveAttribute('data-theme', colorScheme)
    if (folder) await page.screenshot({ path: join(folder, `${name}-${colorScheme}-${width}.png`), fullPage: true })
    expect(await page.evaluate(() => document.documentElement.scrollWidth), `${name} at ${width} px`).toBe(width)
    await expectAccessible(page)
  }
}

test('the pages of polls, spaces and proposals are accessible and fit a phone', async ({ net, person }) => {
  await addExamples(net)
  const user = await person({ account: net.accounts[0] })
  const { page } = user
  const follow = async (link: RegExp | string, then: Locator) => {
    await page.getByRole('link', { name: link }).first().click()
    await then.first().waitFor()
  }

  await user.go('/')
  await expect(page.getByTestId('poll-card')).toHaveCount(2)
  await inspect(page, 'home')
  await page.getByTestId('wallet').click()
  await inspect(page, 'connect')
  await page.keyboard.press('Escape')
  await user.connect()
  await follow(/spring budget/, page.getByTestId('turnout'))
  await inspect(page, 'poll')
  await page.getByRole('button', { name: 'Share' }).click()
  await page.getByRole('img', { name: /QR code/ }).waitFor()
  await inspect(page, 'share')
  await user.go('/')
  await follow(/next meetup/, page.getByTestId('rounds'))
  await inspect(page, 'ranked')
  await user.go('/')
  await page.getByRole('button', { name: 'Closed' }).click()
  await follow(/accounts every quarter/, page.getByTestId('verdict'))
  await inspect(page, 'certified')
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Result file' }).click(),
  ])
  await user.go('/recount')
  await page.getByLabel('Result file').setInputFiles(await download.path())
  await page.getByTestId('recount').waitFor()
  await inspect(page, 'recount')

  await user.go('/spaces')
  await page
    .getByRole('link', { name: /Sample Token/ })
    .first()
    .waitFor()
  await page.getByRole('region', { name: 'Featured' }).getByText('Allotment Society').waitFor()
  await inspect(page, 'spaces')
  await follow('Endorse or propose a space', page.getByTestId('listing'))
  await inspect(page, 'directory')
  await page.goBack()
  await follow(/Sample Token/, page.getByRole('link', { name: /Pay 0.5 ETH/ }))
  await inspect(page, 'space')
  await follow('Channels', page.getByText('Does commenting cost anything?'))
  await inspect(page, 'channels')
  await follow('Members', page.getByTestId('delegate'))
  await inspect(page, 'members')
  await follow('Manage', page.getByLabel('Moderators'))
  await inspect(page, 'manage')
  await follow('Overview', page.getByRole('link', { name: /Pay 0.5 ETH/ }))
  await follow(/Pay 0.5 ETH/, page.getByTestId('totals'))
  await inspect(page, 'proposal')
  await page.goBack()
  await follow('New proposal', page.getByLabel('Question'))
  await inspect(page, 'new-proposal')

  const others = {
    distribute: `/space/31337/${net.samples.token}/distribute`,
    'new-token': '/new-token',
    'new-poll': '/new-poll',
    settings: '/settings',
    network: '/network',
    damaged: '/poll/AQo',
    'not-found': '/nowhere',
  }
  for (const [name, path] of Object.entries(others)) {
    await page.goto('about:blank')
    await user.go(path)
    await expect(page.getByTestId('health')).toHaveAttribute('data-level', 'live')
    await inspect(page, name)
  }
})

test('the pages of chat are accessible and fit a phone', async ({ net, person }) => {
  const accounts = [await net.newAccount(), await net.newAccount()]
  const [a, b] = [await person({ account: accounts[0] }), await person({ account: accounts[1] })]
  await a.go('/chat')
  await inspect(a.page, 'chat-off')
  await turnOn(b)
  await turnOn(a, `/chat/${addressOf(accounts[1])}`)
  const poll = await publishPoll(net, accounts[0])
  await write(a.page, 'Have you voted yet?', `${net.pageUrl}/#${poll.path}`, `${'W'.repeat(80)} هل نعقد الاجتماع؟ 🗳️`)
  await b.go(`/chat/${addressOf(accounts[0])}`)
  await expect(b.page.getByTestId('message')).toHaveCount(3)
  await inspect(b.page, 'chat-request')
  await b.page.getByRole('button', { name: 'Accept' }).click()
  await write(b.page, 'Just now.')
  await expect(a.page.getByTestId('message')).toHaveCount(4)
  await inspect(a.page, 'chat')
  await a.go('/settings')
  await inspect(a.page, 'chat-settings')
})

test('long words, emoji and right-to-left text break no layout', async ({ net, person }) => {
  const [long, arabic, emoji] = ['W'.repeat(250), 'هل نعقد الاجتماع القادم في القاهرة؟ ', '🗳️👩‍👩‍👧‍👦'.repeat(20)]
  const description = `${long}\n\n${arabic.repeat(5)}\n\n\`\`\`\n${long}\n\`\`\`\n\n| a | b |\n|-|-|\n| ${long} | ${emoji} |`
  const { page, go } = await person({ locale: 'ar-EG' })
  for (const [method, choice] of [
    ['copeland', [2, 0]],
    ['split', [1, 2, 0]],
  ] as const) {
    const terms = {
      method,
      description,
      question: method === 'split' ? long : arabic.repeat(3).trim(),
      answers: [long, arabic.trim(), emoji],
    }
    const poll = await publishPoll(net, seededWallet('author'), terms)
    await publishBallots(net, poll, [
      makeBallot(poll, seededWallet(1), { choice: [...choice], reason: `\u202e${long}` }),
    ])
    await go(poll.path)
    await expect(page.getByTestId('ballot')).toContainText(long)
    expect(await page.locator('main').textContent()).not.toContain('\u202e')
    await inspect(page, `awkward-${method}`)
  }
  await go('/')
  await page.getByTestId('poll-card').filter({ hasText: long }).waitFor()
  await inspect(page, 'awkward-home')
})

test('a poll can be made and voted in by keyboard alone', async ({ net, person }) => {
  const { page, go } = await person({ account: await net.newAccount() })
  const { keyboard } = page
  async function tabTo(target: Locator) {
    await target.waitFor()
    for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      expect(presses, `presses of Tab to reach ${target}`).toBeLessThan(40)
      await keyboard.press('Tab')
    }
  }
  async function activate(target: Locator) {
    await tabTo(target)
    await keyboard.press('Enter')
  }

  await go('/')
  await activate(page.getByRole('link', { name: 'New poll' }))
  await tabTo(page.getByLabel('Question'))
  await keyboard.type('Tea or coffee?')
  await tabTo(page.getByLabel('Answer 1', { exact: true }))
  await keyboard.type('Tea\nCoffee\nWater', { delay: 10 })
  await tabTo(page.getByLabel('Weighted by tokens'))
  for (const key of ['ArrowDown', 'ArrowDown']) await keyboard.press(key)
  await activate(page.getByRole('button', { name: 'Create poll' }))
  await activate(page.getByRole('button', { name: 'Test Wallet' }))
  await page.getByRole('dialog', { name: /ready to share/ }).waitFor()
  await keyboard.press('Escape')

  await tabTo(page.getByRole('radio', { name: 'Tea' }))
  await keyboard.press('ArrowDown')
  await activate(page.getByRole('button', { name: 'Vote', exact: true }))
  await expectDelivery(page, 'stored')
  await expectResult(page, [0, 1, 0])
})
