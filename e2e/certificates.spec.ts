import type { Page } from '@playwright/test'
import { takeSnapshot } from '../src/chain/power/snapshot.ts'
import { pollPath, shortPath, type PollLink } from '../src/polls/protocol/link.ts'
import { pollTopic } from '../src/polls/protocol/topic.ts'
import { encodeMessage, type PollMessage } from '../src/polls/protocol/wire.ts'
import { makeBallot, makePoll, seededWallet } from '../src/polls/testing/signed.ts'
import { expectAccessible } from './support/accessible.ts'
import { storedText } from './support/disk.ts'
import type { Network } from './support/network.ts'
import { expectResult, fillPoll, vote } from './support/polls.ts'
import { expect, testOn } from './support/test.ts'

const test = testOn({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'page'] })
const nodes = ['waku1', 'waku2']
const phone = { viewport: { width: 360, height: 740 } }

async function store(net: Network, link: PollLink, message: Partial<PollMessage>, timestamp = link.poll.timestamp) {
  const payload = encodeMessage(link.id, message)
  for (const node of nodes) await net.inject(node, [{ contentTopic: pollTopic(link), payload, timestamp }])
}

async function look(page: Page, name: string) {
  await expectAccessible(page)
  await page.screenshot({ path: test.info().outputPath(`${name}.png`), fullPage: true })
}

test('a late author can certify only in part and adopt; a named witness makes the result whole', async ({
  net,
  person,
}) => {
  const [author, early] = [await net.newAccount(), await net.newAccount()]
  const times = { timestamp: Date.now() - 600_000, endTime: Date.now() - 60_000 }
  const link = makePoll(author, { ...(await takeSnapshot(31337, undefined, 'balance')), ...times, answers: ['A', 'B'] })
  const ballots = [0, 0, 0, 1].map((answer, voter) => makeBallot(link, seededWallet(voter), { choice: [answer] }))
  const config = { ...net.config, witnesses: [early.address] }
  const prepare = (context) => context.route('**/config.json', (route) => route.fulfill({ json: config }))

  await store(net, link, { opening: link.poll, ballots: ballots.slice(0, 3) })
  await store(net, link, { ballots: ballots.slice(3) }, link.poll.endTime)
  const voter = await person({ account: early, prepare })
  await voter.go(pollPath(link))
  await voter.connect()
  await expectResult(voter.page, [3, 1], { phase: 'closed' })
  for (const node of nodes) await net.command(`wipe ${node}`)
  await store(net, link, { ballots: ballots.slice(3) }, link.poll.endTime)

  const late = await person({ account: author, prepare })
  await late.go(pollPath(link))
  await late.connect()
  await late.page.getByRole('button', { name: 'Sign a partial certificate' }).click()
  await expect(late.page.getByTestId('doubts')).toContainText('only a partial certificate')
  await voter.page.reload()
  const adopt = late.page.getByRole('button', { name: 'Adopt 3 ballots' })
  await expect(adopt).toBeVisible({ timeout: 120_000 })
  await expectResult(late.page, [0, 1], { phase: 'closed', complete: false })
  await look(late.page, 'adopt')
  await adopt.click()

  const newcomer = await person({ prepare, ...phone })
  const { page } = newcomer
  await newcomer.go(pollPath(link))
  await expectResult(page, [3, 1], { phase: 'closed', complete: false })
  await expect(page.getByTestId('basis')).toContainText(
    /3 ballots count only on the word of the author.*adopted 3 ballots/,
  )
  await expect(page.getByTestId('amended')).toContainText('1 ballot, partial')
  await expect(page.getByTestId('ballot').filter({ hasText: 'Adopted' })).toHaveCount(3)
  await expect(page.getByTestId('verdict')).toHaveCount(0)
  await look(page, 'adopted')

  await voter.page.getByRole('button', { name: 'Sign as a witness' }).click()
  await expectResult(page, [3, 1], { phase: 'witnessed' })
  await expect(page.getByTestId('verdict')).toHaveText('Winner: A')
  await expect(page.getByTestId('witnesses')).toContainText(
    new RegExp(`${early.address.slice(0, 6)}.*Named by this site`),
  )
  await look(page, 'witnessed')
})

test('a large poll is shared by a short link, and Settings can forget it', async ({ net, person }) => {
  const author = await person({ account: await net.newAccount(), ...phone })
  await author.go('/')
  await author.connect()
  const question = 'A long story?'
  await fillPoll(author, { question, answers: ['Yes', 'No'], description: '票'.repeat(3000) })
  await author.page.getByRole('button', { name: 'Create poll' }).click()
  const dialog = author.page.getByRole('dialog')
  const address = () => dialog.getByLabel('Link', { exact: true }).inputValue()
  const short = await address()
  expect(short.length - new URL(short).origin.length).toBeLessThanOrEqual(500)
  await expect(dialog.getByRole('img', { name: 'QR code' })).toBeVisible()
  await look(author.page, 'share')
  await dialog.getByLabel('Put the whole poll in the address').check()
  const whole = await address()
  expect(whole.length).toBeGreaterThan(12_000)

  const reader = await person({ account: await net.newAccount(), ...phone })
  const { page } = reader
  await reader.go(shortPath({ id: `0x${'12'.repeat(32)}` }))
  await expect(page.getByTestId('poll-search')).toContainText('Looking for this poll')
  await expect(page.getByRole('form', { name: 'Vote' })).toHaveCount(0)
  await look(page, 'search')
  await reader.go(`${short}。`)
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(question)
  await reader.connect()
  await vote(page, 'No')
  await reader.go(`${whole}&utm_source=x`)
  await expectResult(page, [0, 1])

  await reader.go('/settings')
  await expect(page.getByTestId('usage')).toContainText(/\d MB/)
  await look(page, 'settings')
  await page.getByRole('button', { name: `Forget ${question}` }).click()
  await look(page, 'forget')
  await page.getByRole('button', { name: 'Forget the poll' }).click()
  await expect(page.getByTestId('storage')).toContainText('0 polls')
  expect(await storedText(page)).not.toMatch(/"(poll|own-ballot|last-count)\/|"log\/\/[^"]*\/poll-/)
})

test('a poll that was only read is deleted once it has been idle, and the user’s own is not', async ({
  net,
  person,
}) => {
  const account = await net.newAccount()
  const times = { timestamp: Date.now() - 101 * 86_400_000, endTime: Date.now() - 100 * 86_400_000 }
  const own = makePoll(account, { ...times, question: 'My own' })
  const read = makePoll(seededWallet(1), { ...times, question: 'Only read' })
  const user = await person({ account })
  const { page } = user
  await user.go('/')
  await user.connect()
  for (const link of [own, read]) {
    await user.go(pollPath(link))
    await expect.poll(() => storedText(page)).toContain(`"poll/${link.id}"`)
  }
  await user.go('/settings')
  await expect(page.getByTestId('storage')).toContainText(/2 polls.*You took part/)

  // The page takes its time from the nodes, so the visits are moved into the past instead.
  await page.evaluate(async (opened) => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
    const database = await done(indexedDB.open('hustings'))
    const records = database.transaction('records', 'readwrite').objectStore('records')
    for (const key of await done(records.getAllKeys(IDBKeyRange.bound('poll-use/', 'poll-use0')))) {
      await done(records.put({ ...(await done(records.get(key))), opened }, key))
    }
    database.close()
  }, times.endTime)
  await page.reload()
  await expect(page.getByTestId('storage').getByRole('listitem')).toHaveText([/My own/])
  expect(await storedText(page)).not.toContain(read.id.slice(2))
})
