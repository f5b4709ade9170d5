import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { chromium, type Page } from '@playwright/test'
import { pollPath } from '../src/polls/protocol/link.ts'
import { makePoll, seededWallet } from '../src/polls/testing/signed.ts'
import { expectAccessible } from './support/accessible.ts'
import { actOn, addressOf, longConversation, makeBackup, message, openBackup, restore } from './support/chat.ts'
import { texts, turnOn, write } from './support/chat.ts'
import { launchOptions } from './support/chromium.ts'
import { storedText } from './support/disk.ts'
import { expect, settle, testOn } from './support/test.ts'

// This spec controls no node and assumes no empty history, so that it also runs against real nwaku nodes.
const test = testOn()
const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name })
const expectState = (page: Page, text: string, state: string | RegExp) =>
  expect(message(page, text)).toHaveAttribute('data-state', state)

test('two people meet through an invite, talk, and amend what they said', async ({ net, person }) => {
  const [alice, bob] = [await net.newAccount(), await net.newAccount()]
  const a = await person({ account: alice })
  const b = await person({ account: bob, viewport: { width: 360, height: 720 }, colorScheme: 'dark' })
  const outside: string[] = []
  for (const { context } of [a, b]) {
    await context.route(/example\.invalid/, (route) => (outside.push(route.request().url()), route.abort()))
  }
  await turnOn(a)
  await button(a.page, 'New chat').click()
  await a.page.getByLabel('Address, ENS name').fill('0x1234')
  await button(a.page, 'Start chat').click()
  await expect(a.page.getByRole('alert')).toContainText('40 characters')
  await a.page.getByLabel('Address, ENS name').fill(bob.address)
  await button(a.page, 'Start chat').click()
  await expect(a.page.getByTestId('keyless')).toContainText('not turned on chat')
  await write(a.page, 'Are you there? <b>Bob</b>')
  await expectState(a.page, 'Are you there?', 'held')
  await expectAccessible(a.page)
  await button(a.page, 'Send them your invite link').click()
  await expect(a.page.getByRole('img', { name: 'QR code' })).toBeVisible()
  const invite = await a.page.getByLabel('Link', { exact: true }).inputValue()
  await a.page.keyboard.press('Escape')

  await turnOn(b, invite)
  await expect(texts(b.page)).toHaveText(['Are you there? <b>Bob</b>'])
  await expectAccessible(b.page)
  await expectState(a.page, 'Are you there?', 'stored')
  await button(b.page, 'Accept').click()
  await expectState(a.page, 'Are you there?', 'read')

  await actOn(b.page, 'Are you there?', 'Reply')
  await write(b.page, 'Yes, see https://example.invalid/page.', 'A mistaek', 'Never mind')
  await expect(message(a.page, 'Yes, see')).toContainText('In reply to Are you there?')
  await expect(message(a.page, 'Yes, see').getByRole('link')).toHaveAttribute('href', 'https://example.invalid/page')
  await actOn(b.page, 'A mistaek', 'Edit')
  await write(b.page, 'A mistake')
  await actOn(b.page, 'Never mind', 'Delete')
  await b.page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click()
  await actOn(a.page, 'Yes, see', 'React with 🎉')
  const poll = makePoll(seededWallet(1), { question: 'Tea or coffee?' })
  await write(a.page, `${net.pageUrl}/#${pollPath(poll)}`)
  for (const { page } of [a, b]) {
    await expect(texts(page)).toHaveText([/Are you/, /Yes, see/, 'A mistake', 'Message deleted', /#\/poll\//])
    await expect(message(page, 'Yes, see').getByTestId('reaction')).toContainText('🎉')
    await expect(page.getByTestId('poll-card')).toContainText('Tea or coffee?')
    await expect(page.getByRole('heading', { name: 'Today' })).toBeVisible()
    await message(page, 'A mistake').getByRole('button', { name: 'Message actions' }).click()
    await expect(button(page, /^Edit$/)).toHaveCount(page === b.page ? 1 : 0)
    await expectAccessible(page)
  }

  for (const { page } of [a, b]) await button(page, 'Safety').click()
  await expect(a.page.getByTestId('safety-code')).toHaveText(/^(\d{5} ?){12}$/)
  await expect(b.page.getByTestId('safety-code')).toHaveText((await a.page.getByTestId('safety-code').textContent())!)
  await expectAccessible(b.page)
  for (const { page } of [a, b]) await button(page, 'The codes match').click()

  await a.page.getByRole('textbox', { name: 'Message' }).fill('x'.repeat(10_001))
  await expect(a.page.getByRole('alert')).toContainText('10,000 characters')
  await expect(button(a.page, /^Send$/)).toBeDisabled()
  await a.page.getByRole('textbox', { name: 'Message' }).fill('Half a thought')
  // Safari reports the Enter that confirms an input method's candidate after the composition has ended.
  await a.page.getByRole('textbox', { name: 'Message' }).evaluate((field) => {
    field.dispatchEvent(new CompositionEvent('compositionstart'))
    field.dispatchEvent(new CompositionEvent('compositionend'))
    field.dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter', keyCode: 229 }))
  })
  await expect(a.page.getByRole('textbox', { name: 'Message' })).toHaveValue('Half a thought')
  await a.page.getByRole('link', { name: 'Settings' }).click()
  await write(b.page, 'One', 'Two')
  await expect(a.page.getByTestId('unread')).toContainText('2')
  await expectState(b.page, 'Two', 'delivered')
  await expectAccessible(a.page)
  await a.page.getByRole('link', { name: /^Chat/ }).click()
  await expect(a.page.getByTestId('conversation')).toContainText('Draft: Half a thought')
  await a.page.getByLabel('Search messages').fill('MISTAKE')
  await a.page.getByTestId('conversation').click()
  await expect(a.page.getByRole('textbox', { name: 'Message' })).toHaveValue('Half a thought')
  await expect(message(a.page, 'A mistake')).toBeInViewport()
  await a.page.getByRole('log').evaluate((log) => log.scrollTo(0, log.scrollHeight))
  await expect(a.page.getByTestId('unread')).toHaveCount(0)

  const stored = await storedText(a.page)
  expect(stored).toContain('log/chat/')
  for (const secret of ['are you there', 'a mistake', 'half a thought', addressOf(bob).slice(2)]) {
    expect(stored).not.toContain(secret)
  }
  for (const { wallet } of [a, b]) expect(wallet.requests.filter(({ method }) => /sign/.test(method))).toHaveLength(1)
  expect(outside).toEqual([])

  await a.wallet.setAccount((await net.newAccount()).privateKey)
  await expect(button(a.page, 'Turn on chat')).toBeVisible()
  await expect(a.page.locator('body')).not.toContainText(/mistake|unread/)
  await a.wallet.setAccount(alice.privateKey)
  await expect(message(a.page, 'A mistake')).toBeVisible()
})

test('history survives a restart, and what came meanwhile is there in order, whatever the sender’s date', async ({
  net,
  person,
}) => {
  const [alice, bob] = [await net.newAccount(), await net.newAccount()]
  const profile = mkdtempSync(join(tmpdir(), 'hustings-profile-'))
  const errors: string[] = []
  const launch = async () =>
    settle(await chromium.launchPersistentContext(profile, launchOptions()), net, { account: bob }, errors)
  let b = await launch()
  try {
    await turnOn(b, `/chat/${alice.address}`)
    const a = await person({
      account: alice,
      prepare: (context) =>
        context.addInitScript(() => {
          const now = Date.now
          Date.now = () => now() - 86_400_000
        }),
    })
    await turnOn(a, `/chat/${bob.address}`)
    await expect(a.page.getByTestId('clock')).toContainText('behind')
    await write(b.page, 'Before')
    await button(a.page, 'Accept').click()
    await write(a.page, 'From yesterday')
    await expectState(a.page, 'From yesterday', 'read')
    await b.context.close()

    const meanwhile = ['First', 'Second', 'Third', 'Fourth', 'Fifth']
    await write(a.page, ...meanwhile)
    for (const text of meanwhile) await expectState(a.page, text, 'stored')
    await a.context.close()

    b = await launch()
    await b.go('/chat')
    await b.connect()
    await expect(b.page.getByTestId('conversation')).toContainText('5unread')
    await b.page.getByTestId('conversation').click()
    await expect(texts(b.page)).toHaveText(['Before', 'From yesterday', ...meanwhile])
    await expectState(b.page, 'Before', 'read')
    expect(errors).toEqual([])
  } finally {
    await b.context.close()
    rmSync(profile, { recursive: true, force: true })
  }
})

test('a second device gets both sides, and once revoked gets nothing', async ({ net, person }) => {
  const [alice, bob] = [await net.newAccount(), await net.newAccount()]
  const [a, b, phone] = [
    await person({ account: alice }),
    await person({ account: bob }),
    await person({ account: bob }),
  ]
  await turnOn(a, `/chat/${bob.address}`)
  await turnOn(b, `/chat/${alice.address}`)
  await write(a.page, 'Before the phone')
  await button(b.page, 'Accept').click()
  await expectState(a.page, 'Before the phone', 'read')
  await expect(a.page.getByTestId('keys-changed')).toHaveCount(0)

  await turnOn(phone, `/chat/${alice.address}`)
  await a.page.getByTestId('keys-changed').getByRole('button', { name: 'Dismiss' }).click()
  await b.go('/settings')
  await expect(b.page.getByTestId('device')).toHaveCount(2)
  await b.go(`/chat/${alice.address}`)
  await write(a.page, 'To both')
  await expect(message(b.page, 'To both')).toBeVisible()
  await write(b.page, 'From the desk')
  await expect(texts(phone.page)).toHaveText(['To both', 'From the desk'])

  await b.go('/settings')
  await b.page.getByTestId('device').filter({ hasNotText: 'This browser' }).getByRole('button').click()
  await button(b.page, 'Sign and revoke').click()
  await expect(a.page.getByTestId('keys-changed')).toBeVisible()
  await expect(phone.page.getByText('key has been revoked')).toBeVisible()
  await b.go(`/chat/${alice.address}`)
  await write(a.page, 'After')
  await expectState(a.page, 'After', 'read')

  // The phone has read past that message once it shows one that was sent later, to a new key.
  await a.page.getByTestId('keys-changed').getByRole('button', { name: 'Dismiss' }).click()
  await button(phone.page, 'Turn on chat again').click()
  await expect(a.page.getByTestId('keys-changed')).toBeVisible()
  await write(a.page, 'Welcome back')
  await expect(texts(phone.page)).toHaveText(['To both', 'From the desk', 'Welcome back'])
})

test('two tabs stay in step and notify, and a block is silent', async ({ net, person }) => {
  const [alice, bob] = [await net.newAccount(), await net.newAccount()]
  const notices: string[] = []
  const b = await person({ account: bob })
  const a = await person({
    account: alice,
    permissions: ['notifications'],
    async prepare(context) {
      await context.exposeFunction('noticed', (body: string) => notices.push(body))
      await context.addInitScript(`if (window.Notification) Notification = class extends Notification {
        constructor(title, options) { super(title, options); noticed(options.body) }
      }`)
    },
  })
  await turnOn(b, `/chat/${alice.address}`)
  await turnOn(a, `/chat/${bob.address}`)
  const tab = await a.context.newPage()
  await tab.goto(a.page.url())
  await write(a.page, 'From one tab')
  await expect(texts(tab)).toHaveText(['From one tab'])
  await write(tab, 'From the other')
  await button(b.page, 'Accept').click()
  for (const page of [a.page, tab]) await expectState(page, 'From the other', 'read')
  await expect(texts(b.page)).toHaveText(['From one tab', 'From the other'])
  await tab.close()

  await a.go('/settings')
  await a.page.getByLabel('Notify me').check()
  await write(b.page, 'Psst')
  await expect.poll(() => notices).toEqual([expect.stringMatching(/^New message from 0x\w{4}…\w{4}$/)])

  await a.go(`/chat/${bob.address}`)
  await button(a.page, 'Safety').click()
  await button(a.page, 'Block this address').click()
  await expect(button(a.page, 'Unblock')).toBeVisible()
  await write(b.page, 'Hello?')
  await expectState(b.page, 'Hello?', 'stored')
  await expect(texts(a.page)).toHaveText(['From one tab', 'From the other', 'Psst'])
})

test('a backup restores on another origin, and a wrong passphrase or a damaged file changes nothing', async ({
  net,
  person,
}) => {
  const [alice, bob] = [await net.newAccount(), await net.newAccount()]
  const [a, b] = [await person({ account: alice }), await person({ account: bob })]
  await turnOn(b, `/chat/${alice.address}`)
  await turnOn(a, `/chat/${bob.address}`)
  await write(a.page, 'Worth keeping')
  await button(b.page, 'Accept').click()
  await expectState(a.page, 'Worth keeping', 'read')
  await a.go(pollPath(makePoll(seededWallet(2), { question: 'A poll to keep?', visibility: 'unlisted' })))
  await expect.poll(() => storedText(a.page)).toContain('a poll to keep?')
  await a.go('/settings')
  await button(a.page, 'Dark').click()
  const backup = await makeBackup(a.page)
  expect(backup.toString('latin1')).not.toMatch(/keep/)

  const elsewhere = net.pageUrl.replace('localhost', '127.0.0.1')
  await a.go(`${elsewhere}/#/settings`)
  await button(a.page, 'Restore a backup').click()
  const before = await storedText(a.page)
  await openBackup(a.page, backup, 'not the passphrase')
  await expect(a.page.getByRole('alert')).toContainText('passphrase is wrong')
  await openBackup(a.page, backup.subarray(0, -100))
  await expect(a.page.getByRole('alert')).toContainText('is damaged')
  await openBackup(a.page, backup)
  await expect(a.page.getByRole('dialog')).toContainText('1 poll')
  await expectAccessible(a.page)
  expect(await storedText(a.page)).toBe(before)
  await button(a.page, 'This backup is mine').click()
  await expect(a.page.getByTestId('backup')).toContainText('has been restored')
  await expect(a.page.locator('html')).toHaveAttribute('data-theme', 'dark')

  await a.connect()
  await a.go(`${elsewhere}/#/`)
  await expect(a.page.getByTestId('poll-card').filter({ hasText: 'A poll to keep?' })).toBeVisible()
  await a.go(`${elsewhere}/#/chat/${bob.address}`)
  await expect(texts(a.page)).toHaveText(['Worth keeping'])
  await expectAccessible(a.page)
  // The restored browser is a new device, and the other side is told so.
  await button(a.page, 'Turn on chat').click()
  await expect(b.page.getByTestId('keys-changed')).toBeVisible()
  await write(b.page, 'Still you?')
  await expect(message(a.page, 'Still you?')).toBeVisible()
  await write(a.page, 'Still me')
  for (const { page } of [a, b]) await expect(texts(page)).toHaveText(['Worth keeping', 'Still you?', 'Still me'])
  expect(await storedText(a.page)).not.toContain('worth keeping')
})

test('on a path gateway a restored chat works, and none of it reaches the disk', async ({ net, person }) => {
  const account = await net.newAccount()
  const { peer, backup } = await longConversation(net, account, 3)
  const a = await person({ account })
  const gateway = createServer(async ({ url }, response) => {
    const file = await fetch(net.pageUrl + url!.replace('/ipfs/bafytest', ''))
    response.writeHead(file.status, { 'content-type': file.headers.get('content-type') ?? '' }).end(await file.bytes())
  }).unref()
  await once(gateway.listen(0, '127.0.0.1'), 'listening')
  a.context.on('close', () => gateway.close())
  const site = `http://127.0.0.1:${(gateway.address() as AddressInfo).port}/ipfs/bafytest/`
  await a.go(`${site}#/settings`)
  await a.connect()
  await restore(a.page, backup)
  await a.go(`${site}#/chat/${peer}`)
  await expect(texts(a.page)).toHaveCount(3)
  await button(a.page, 'Turn on chat').click()
  await write(a.page, 'From a gateway')
  await expectState(a.page, 'From a gateway', 'stored')
  expect(await storedText(a.page)).not.toMatch(/"(log\/chat|chat|vault)\//)
})

test('a conversation of 10,000 messages opens, and scrolls with only a window of it in the page', async ({
  net,
  person,
}) => {
  const account = await net.newAccount()
  const { peer, backup } = await longConversation(net, account, 10_000)
  const { page, go, connect } = await person({ account })
  await go('/settings')
  await restore(page, backup)
  await connect()
  await go(`/chat/${peer}`)
  await expect(message(page, 'Message 10000:')).toBeInViewport()

  /** The first message in view after each step. */
  const scroll = (pixels: number) =>
    page.getByRole('log').evaluate(async (log, pixels) => {
      const seen: { number: number; inPage: number }[] = []
      for (let step = 0; step < 60; step++) {
        log.scrollTop += pixels
        for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame)
        const all = [...log.querySelectorAll('[data-testid=message]')]
        const first = all.find((one) => one.getBoundingClientRect().bottom > log.getBoundingClientRect().top)!
        seen.push({ number: Number(/Message (\d+):/.exec(first.textContent!)![1]), inPage: all.length })
      }
      return seen
    }, pixels)
  for (const direction of [-1, 1]) {
    const seen = await scroll(direction < 0 ? -400 : 300)
    const steps = seen.slice(1).map(({ number }, index) => (number - seen[index].number) * direction)
    expect(Math.max(...seen.map(({ inPage }) => inPage))).toBeLessThanOrEqual(80)
    // Each step moves on by a few messages: it neither sticks nor jumps when the window shifts.
    expect(Math.min(...steps)).toBeGreaterThanOrEqual(1)
    expect(Math.max(...steps)).toBeLessThanOrEqual(8)
  }

  await page.getByLabel('Search messages').fill('Message 17:')
  await page.getByTestId('conversation').click()
  await expect(message(page, 'Message 17:')).toBeInViewport()
  await button(page, 'Latest').click()
  await expect(message(page, 'Message 10000:')).toBeInViewport()
})
