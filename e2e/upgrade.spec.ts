import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Page } from '@playwright/test'
import { parseEther } from 'ethers'
import { parseConfig } from '../src/config/parse.ts'
import { makeBallot, seededWallet } from '../src/polls/testing/signed.ts'
import { makeBackup, restore, texts } from './support/chat.ts'
import type { Network } from './support/network.ts'
import { deployToken, expectResult, publishBallots, publishPoll } from './support/polls.ts'
import { expect, testOn, type Person } from './support/test.ts'

const test = testOn({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'page'] })
const fixture = (name: string) => join(import.meta.dirname, 'upgrades/ec06f21', name)
const links = JSON.parse(readFileSync(fixture('links.json'), 'utf8'))

/** Writes the old browser's storage as it was, before any of today's code has run. */
async function plantDatabase(page: Page, net: Network) {
  // The chain's answers are filed under the RPC that gave them, and this network has other ports.
  const text = readFileSync(fixture('database.json'), 'utf8').replaceAll(links.rpc, net.config.chains[0].rpcs[0])
  await page.goto(`${net.pageUrl}/icon.svg`)
  await page.evaluate(async (text) => {
    const bytes = (base64: string) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))
    const dump = JSON.parse(text, (_, value) => {
      if (value?.$ === 'bigint') return BigInt(value.v)
      return value?.$ === 'bytes' ? bytes(value.v) : value
    })
    for (const [key, value] of Object.entries<{ $?: string; v: string }>(dump.records)) {
      if (value.$ !== 'aes-key') continue
      dump.records[key] = await crypto.subtle.importKey('raw', bytes(value.v), 'AES-GCM', false, ['encrypt', 'decrypt'])
    }
    Object.assign(localStorage, dump.localStorage)
    const opening = indexedDB.open('hustings', dump.version)
    opening.onupgradeneeded = () => {
      const table = opening.result.createObjectStore('records')
      for (const [key, value] of Object.entries(dump.records)) table.put(value, key)
    }
    await new Promise((resolve) => (opening.onsuccess = resolve))
    opening.result.close()
  }, text)
}

/** The nodes and the chain of this network never saw any of it, so all that shows comes from the old data. */
async function expectPollsAndChat({ page, go }: Person) {
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark')
  await go(links.plain)
  await expectResult(page, [1, 2], { phase: 'certified' })
  await expect(page.getByTestId('ballot').filter({ hasText: 'Café au lait' })).toBeVisible()
  await expect(page.getByTestId('my-vote')).toContainText('Tea')
  await go(links.private)
  await expect(page.getByTestId('my-vote')).toContainText('Saturday')
  await expect(page.getByTestId('ballot')).toHaveCount(1)
  await go(links.invite)
  await expect(texts(page)).toHaveText(['Hello from the first release', 'A typo', 'Sent by mistake', 'And hello back'])
  await expect(page.getByRole('textbox', { name: 'Message' })).toHaveValue('An unfinished thought')
}

test('the database of ec06f21 opens whole', async ({ net, person }) => {
  const user = await person({ account: net.accounts[1] })
  await plantDatabase(user.page, net)
  await user.go('/')
  await user.connect()
  await expectPollsAndChat(user)
  await user.go(links.weighted)
  await expectResult(user.page, [parseEther('10'), parseEther('4')], { phase: 'certified' })
  await user.go('/new-poll')
  await expect(user.page.getByLabel('Question')).toHaveValue('A question for later')
})

test('a backup of ec06f21 restores whole', async ({ net, person }) => {
  const user = await person({ account: net.accounts[1] })
  await user.go('/settings')
  await restore(user.page, readFileSync(fixture('hustings.backup')))
  await user.connect()
  await expectPollsAndChat(user)
})

test('the links, result files and config.json of ec06f21 are read', async ({ person }) => {
  expect(parseConfig(readFileSync(fixture('config.json'))).chains).toHaveLength(5)
  const { page, go } = await person()
  const questions = { plain: 'Tea or coffee?', weighted: 'Paint the hall?', private: 'A surprise party?' }
  for (const [name, question] of Object.entries(questions)) {
    await go(links[name])
    await expect(page.getByRole('heading', { name: question })).toBeVisible()
  }
  await go('/recount')
  await page.getByLabel('Result file').setInputFiles(fixture('plain-result.json'))
  await expect(page.getByTestId('verified')).toContainText('signatures of 3 ballots')
  await expect(page.getByTestId('problems')).toHaveCount(0)
  // Its chain is gone, so its signatures can be checked and its power cannot.
  await page.getByLabel('Result file').setInputFiles(fixture('weighted-result.json'))
  await expect(page.getByTestId('verified')).toContainText('signatures of 2 ballots')
})

test('a restored poll on balances needs no archive RPC', async ({ net, person }) => {
  const [author, voter] = [seededWallet('author'), seededWallet(1)]
  const token = await deployToken(net, [author, voter], 7n)
  const poll = await publishPoll(net, author, { token: token.at, weighted: true, answers: ['Yes', 'No'] })
  await publishBallots(net, poll, [makeBallot(poll, voter, { choice: [0], amount: 7n })])
  const [before, after] = [await person(), await person()]
  await before.go(poll.path)
  await expectResult(before.page, [7, 0])
  const backup = await makeBackup(before.page)

  await net.provider.send('evm_mine', [])
  for (const rpc of ['rpc1', 'rpc2']) await net.command(`fault ${rpc} pruned on`)
  try {
    await after.go('/settings')
    await restore(after.page, backup)
    await after.go(poll.path)
    await expectResult(after.page, [7, 0])
  } finally {
    await net.command('fault clear')
  }
})
