import { join } from 'node:path'
import { devices, type BrowserContext, type Page } from '@playwright/test'
import { namehash, zeroPadValue } from 'ethers'
import { startNameGateway } from '../src/chain/testing/gateway.ts'
import * as PriorVotesToken from '../src/contracts/generated/PriorVotesToken.ts'
import * as TinyUniversalResolver from '../src/contracts/generated/TinyUniversalResolver.ts'
import { listMissingApis } from '../src/release/compat/missing-apis.ts'
import { expectAccessible } from './support/accessible.ts'
import { deployToken, expectResult, fillPoll, publishPoll, vote } from './support/polls.ts'
import { expect, testOn } from './support/test.ts'

const test = testOn({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'page'] })
const viewport = { width: 360, height: 740 }
const iPhone = { userAgent: devices['iPhone 14'].userAgent, hasTouch: true, viewport }

async function inspect(page: Page, name: string) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) })
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(page.viewportSize()!.width)
  await expectAccessible(page)
}

test('a phone with no wallet reads a wide table, and is shown the way to a wallet', async ({ net, person }) => {
  const description = [
    '[Full text](ipfs://bafkqaaa/plan.md) on R&amp;D &mdash; &notes; &euro;',
    '',
    '| Team | January | February | March | April | Total |',
    '|---|--:|--:|--:|--:|--:|',
    '| Research | 125,000 | 126,000 | 127,000 | 128,000 | 506,000 |',
  ].join('\n')
  const poll = await publishPoll(net, net.accounts[0], { description })
  const { page, go } = await person({ ...iPhone, permissions: ['clipboard-read', 'clipboard-write'] })
  await go(poll.path)
  await expect(page.locator('.markdown p')).toHaveText('Full text on R&D — &notes; €')
  const target = 'https://inbrowser.link/ipfs/bafkqaaa/plan.md'
  await expect(page.getByRole('link', { name: 'Full text' })).toHaveAttribute('href', target)
  const lines = await page.getByRole('cell', { name: '125,000' }).evaluate((cell) => {
    const range = document.createRange()
    range.selectNodeContents(cell)
    return range.getClientRects().length
  })
  expect(lines).toBe(1)
  expect(await page.getByRole('group', { name: 'Table' }).evaluate((box) => box.scrollWidth > box.clientWidth)).toBe(
    true,
  )
  await expect(page.locator('script[src*=compat]'), 'a current browser needs no polyfills').toHaveCount(0)
  await inspect(page, 'table')

  await page.getByTestId('wallet').click()
  const inMetaMask = page.url().replace('http://', 'metamask://dapp/')
  await expect(page.getByRole('link', { name: 'Open in MetaMask' })).toHaveAttribute('href', inMetaMask)
  await inspect(page, 'no-wallet')
  await page.getByRole('button', { name: 'Copy link' }).click()
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(page.url())
})

test('a wallet’s browser on an iPhone is warned of erasure once, and shares its backup', async ({ net, person }) => {
  const user = await person({
    ...iPhone,
    userAgent: `${iPhone.userAgent} MetaMaskMobile`,
    account: net.accounts[1],
    prepare: (context) =>
      context.addInitScript(() => {
        Object.defineProperty(navigator, 'vendor', { value: 'Apple Computer, Inc.' })
        navigator.canShare = () => true
        navigator.share = async ({ files }) => void (window.shared = await files[0].slice(0, 8).text())
      }),
  })
  const { page } = user
  await user.go('/')
  await user.connect()
  await expect(page.getByTestId('safari')).toContainText('seven days')
  await inspect(page, 'safari')
  await page.getByRole('link', { name: 'Back up now' }).click()
  for (const label of ['Passphrase', 'Repeat it']) await page.getByLabel(label).fill('a long passphrase')
  await page.getByRole('button', { name: 'Download' }).click()
  await page.getByRole('dialog', { name: 'Save the file' }).waitFor()
  await inspect(page, 'save-file')
  await page.getByRole('button', { name: 'Share…' }).click()
  await expect(page.getByRole('dialog')).toHaveCount(0)
  expect(await page.evaluate('shared')).toBe('HUSTINGS')

  await page.reload()
  await expect(page.getByTestId('wallet')).toContainText('Your account')
  await expect(page.getByText('can erase the data after seven days')).toBeVisible()
  await expect(page.getByTestId('safari')).toHaveCount(0)
})

test('a browser older than Safari 16.4 gets a plain message', async ({ person }) => {
  const prepare = (context: BrowserContext) =>
    context.addInitScript('delete String.prototype.isWellFormed; delete URL.parse')
  const { page, go } = await person({ viewport, prepare })
  await go('/')
  await page.waitForLoadState('networkidle')
  await expect(page.getByRole('heading')).toHaveText('This browser is too old for Hustings')
  await inspect(page, 'too-old')
})

test('a vote is counted without the methods that Safari 16.4 lacks, in the page and its workers', async ({
  net,
  person,
}) => {
  const owners = /^(Array|ArrayBuffer|AbortSignal|Blob|Iterator|Map|Math|Object|Promise|Response|Set|Uint8Array|URL)\./
  const members = [...listMissingApis().members].filter((member) => owners.test(member))
  const takeAway = `for (const member of ${JSON.stringify(members)}) {
    const [owner, name] = member.split('.')
    Reflect.deleteProperty(name in self[owner] ? self[owner] : (self[owner].prototype ?? {}), name)
  };`
  async function prepare(context: BrowserContext) {
    await context.addInitScript(takeAway)
    // A worker has no init script, and this is the first file that it runs.
    await context.route('**/compat-*.js', async (route) => {
      const response = await route.fetch()
      await route.fulfill({ response, body: takeAway + (await response.text()) })
    })
  }
  const token = await deployToken(net, [net.accounts[2]], 7n)
  const terms = {
    token: token.at,
    weighted: true,
    answers: ['Yes', 'No'],
    description: '[The plan](https://plan.invalid/)',
  }
  const poll = await publishPoll(net, net.accounts[0], terms)
  const user = await person({ account: net.accounts[2], prepare })
  const { page } = user
  await user.go(poll.path)
  await expect(page.getByRole('link', { name: 'The plan' })).toBeVisible()
  await user.connect()
  await vote(page, 'Yes')
  await expectResult(page, [7, 0])
  expect(page.workers().length).toBeGreaterThan(0)
  for (const scope of [page, ...page.workers()]) {
    const probe = '[typeof Promise.try, String(Promise.withResolvers).includes("[native code]")]'
    expect(await scope.evaluate(probe)).toEqual(['undefined', false])
  }
})

test('an off-chain ENS name is looked up only when the user agrees', async ({ net, person }) => {
  const token = await deployToken(net, [net.accounts[0]], 1n)
  const gateway = await startNameGateway({ data: zeroPadValue(token.at, 32) })
  try {
    const resolver = await net.deploy(TinyUniversalResolver)
    await (await resolver.setGateways(namehash('club.id'), [gateway.url], true)).wait()
    const json = { ...net.config, chains: [{ ...net.config.chains[0], ens: token.at, ensResolver: resolver.target }] }
    const prepare = (context: BrowserContext) => context.route('**/config.json', (route) => route.fulfill({ json }))
    const { page, go } = await person({ prepare })
    await go('/new-poll')
    await page.getByLabel('Token address').fill('club.id')
    await expect(page.getByRole('dialog')).toContainText(gateway.host)
    await inspect(page, 'gateway')
    await page.keyboard.press('Escape')
    await expect(page.getByRole('alert')).toContainText('was not contacted')
    expect(gateway.requests).toEqual([])

    await page.reload()
    await page.getByLabel('Token address').fill('club.id')
    await page.getByRole('button', { name: 'Look it up' }).click()
    await expect(page.getByText('Club Token (CLUB)')).toBeVisible()
  } finally {
    gateway.close()
  }
})

test('a poll on balances warns its author of pruned RPCs, and tells a delegate why they have no vote', async ({
  net,
  person,
}) => {
  const delegate = net.accounts[3]
  const contract = await net.deploy(PriorVotesToken)
  await (await contract.set(delegate.address, 0n, 500n)).wait()
  const token = String(contract.target).toLowerCase()
  const poll = await publishPoll(net, net.accounts[0], { token, weighted: true })
  const user = await person({ account: delegate, viewport })
  const { page } = user
  await user.go(poll.path)
  await user.connect()
  await expect(page.getByTestId('uncounted-votes')).toContainText('You had 500 tokens of delegated votes')
  await page.getByTestId('uncounted-votes').scrollIntoViewIfNeeded()
  await inspect(page, 'delegate')

  for (const rpc of ['rpc1', 'rpc2']) await net.command(`fault ${rpc} pruned on`)
  await fillPoll(user, { question: 'Q', answers: ['A', 'B'], token })
  await expect(page.getByTestId('old-state')).toContainText('could read balances from 1 day ago')
  await expect(page.getByTestId('prior-votes')).toContainText('counts balances')
  await page.getByTestId('old-state').scrollIntoViewIfNeeded()
  await inspect(page, 'old-state')
  for (const rpc of ['rpc1', 'rpc2']) await net.command(`fault ${rpc} pruned off`)
})
