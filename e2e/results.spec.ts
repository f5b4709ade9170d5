import { readFile, truncate, writeFile } from 'node:fs/promises'
import type { Page } from '@playwright/test'
import { getBytes, parseEther } from 'ethers'
import { count } from '../src/polls/count.ts'
import type { PollLink } from '../src/polls/protocol/link.ts'
import { signCertificate } from '../src/polls/protocol/signing.ts'
import { ballotDigest, makeBallot, seededWallet, signerOf } from '../src/polls/testing/signed.ts'
import { pollTopic } from '../src/polls/protocol/topic.ts'
import { encodeMessage } from '../src/polls/protocol/wire.ts'
import { until } from '../src/waku/testing/client.ts'
import { expectAccessible } from './support/accessible.ts'
import type { Network } from './support/network.ts'
import { createPoll, deployToken, expectDelivery, expectResult, fillPoll, publishBallots } from './support/polls.ts'
import { publishPoll, vote } from './support/polls.ts'
import { expect, testOn } from './support/test.ts'

const test = testOn({ retentionSeconds: 40 })
const nodes = ['waku1', 'waku2']

async function archived(net: Network, link?: PollLink) {
  return (await Promise.all(nodes.map((node) => net.archive(node, link && pollTopic(link))))).flat()
}

async function wipe(net: Network) {
  for (const node of nodes) await net.command(`wipe ${node}`)
}

async function save(page: Page, button: string) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: button }).click(),
  ])
  return readFile(await download.path(), 'utf8')
}

test('ballots outlive Store while one tab is open, and return when their voters do', async ({ net, person }) => {
  const [alice, bob] = [await net.newAccount(), await net.newAccount()]
  const [a, b] = [await person({ account: alice }), await person({ account: bob })]
  await a.go('/')
  await a.connect()
  const more = (page) => expect(page.getByTestId('retention')).toContainText('keeps a ballot for only 40 seconds')
  const poll = await createPoll(a, { question: 'Keep me', answers: ['Yes', 'No'], more })
  await b.go(poll.url)
  await b.connect()
  await vote(b.page, 'No')
  await vote(a.page, 'Yes')
  await b.page.goto('about:blank')
  // Any page of Hustings keeps the polls alive that this browser follows.
  await a.go('/settings')

  const firstDay = Math.max(...(await archived(net, poll)).map(({ timestamp }) => timestamp))
  await until(async () => (await archived(net, poll)).every(({ timestamp }) => timestamp > firstDay))
  const newcomer = await person()
  await newcomer.go(poll.url)
  await expectResult(newcomer.page, [1, 1], { complete: false })
  await expect(newcomer.page.getByTestId('doubts')).toContainText('forgotten')
  await expectAccessible(newcomer.page)
  await a.go(poll.url)
  await expectResult(a.page, [1, 1])

  await Promise.all([a.page.goto('about:blank'), newcomer.context.close()])
  await until(async () => (await archived(net, poll)).length === 0)
  const latecomer = await person()
  await latecomer.go(poll.url)
  await expect(latecomer.page.getByTestId('result')).toContainText('Incomplete')
  await expectResult(latecomer.page, [0, 0], { complete: false })
  await a.go('/')
  await expectResult(latecomer.page, [1, 1], { complete: false })
})

test('a certified result survives a wiped Store and can be recounted; a false one is disputed', async ({
  net,
  person,
}, info) => {
  const author = await net.newAccount()
  const voters = [0, 1, 2].map(seededWallet)
  const token = await deployToken(net, [author, ...voters], parseEther('10'))
  const a = await person({ account: author })
  await a.go('/')
  await a.connect()
  await net.client().publish(net.client().probeTopic(), Uint8Array.of(1))

  const endTime = Date.now() + 20_000
  const honest = await publishPoll(net, author, { endTime, token: token.at, weighted: true, answers: ['=1+1', 'No'] })
  const crooked = await publishPoll(net, author, { endTime })
  const amounts = ['10', '3', '4'].map((amount) => parseEther(amount))
  const [kept, omitted, late] = voters.map((voter, index) => makeBallot(crooked, voter, { choice: [index] }))
  await Promise.all([
    publishBallots(
      net,
      honest,
      voters.map((voter, i) => makeBallot(honest, voter, { choice: [Math.min(i, 1)], amount: amounts[i] })),
    ),
    publishBallots(net, crooked, [kept, omitted]),
  ])
  await a.go(honest.path)
  const witness = await person()
  await witness.go(crooked.path)

  await until(() => Date.now() > endTime)
  await net.client().publish(pollTopic(crooked), encodeMessage(crooked.id, { ballots: [kept, omitted, late] }))
  await expectResult(witness.page, [1, 1, 0], { phase: 'closed' })
  await expect(witness.page.getByRole('button', { name: 'Not counted (1)' })).toBeVisible()
  const digests = [kept, late].map((one) => ballotDigest(crooked, one))
  const tally = count(
    'single',
    3,
    [kept, late].map(({ choice }) => ({ choice, weight: 1n })),
  )
  const [certificate] = await signCertificate(crooked, { digests, tally }, signerOf(author), Date.now())
  await net.client().publish(pollTopic(crooked), encodeMessage(crooked.id, { certificate }))
  await expectResult(witness.page, [1, 1, 0], { phase: 'disputed' })
  const objections = witness.page.getByTestId('dispute').getByTestId('ballot')
  await expect(objections).toHaveText([/Prague.*Left out/, /Online.*after the close/])
  await expect(witness.page.getByTestId('verdict')).toHaveCount(0)
  await expectAccessible(witness.page)
  await witness.context.close()

  const scores = [parseEther('10'), parseEther('7')]
  await expectResult(a.page, scores, { phase: 'closed' })
  await expectAccessible(a.page)
  const signatures = () => a.wallet.requests.filter(({ method }) => method === 'eth_signTypedData_v4').length
  await a.page.getByRole('button', { name: 'Certify', exact: true }).click()
  await expectResult(a.page, scores, { phase: 'certified' })
  expect(signatures()).toBe(1)

  await wipe(net)
  const newcomer = await person()
  await newcomer.go(honest.path)
  await expectResult(newcomer.page, scores, { phase: 'certified' })
  expect(await save(newcomer.page, 'Spreadsheet')).toContain(`${voters[0].address},"'=1+1",10,10,yes`)
  const json = await save(newcomer.page, 'Result file')

  const offWaku = {
    ...net.config,
    waku: { ...net.config.waku, peers: [net.config.waku.peers[0].replace(/tcp\/\d+/, 'tcp/9')] },
  }
  const { page, go } = await person({
    prepare: (context) => context.route('**/config.json', (route) => route.fulfill({ json: offWaku })),
  })
  await go('/recount')
  const upload = (text: string) =>
    page
      .getByLabel('Result file')
      .setInputFiles({ name: 'r.json', mimeType: 'application/json', buffer: Buffer.from(text) })
  await upload(json)
  await expect(page.getByTestId('recount')).toContainText('agrees')
  await expect(page.getByTestId('verified')).toContainText(/signatures of 3 ballots.*power behind 3 ballots.*certified/)
  await expect(page.getByTestId('unverified')).toContainText('before the close')
  await upload(json.replace(`"weight":"${amounts[1]}"`, `"weight":"${amounts[0]}"`))
  await expect(page.getByTestId('problems')).toContainText(
    new RegExp(`Ballot \\d, of ${voters[1].address.slice(0, 6)}.*its weight`),
  )
  await expectAccessible(page)

  const huge = info.outputPath('huge.json')
  await writeFile(huge, json)
  await truncate(huge, 200 * 1024 * 1024 + 1)
  await page.getByLabel('Result file').setInputFiles(huge)
  await expect(page.getByRole('alert')).toContainText('larger than 200 MB')
})

test('a node that reads all traffic learns nothing of a private poll', async ({ net, person }) => {
  const [alice, bob] = [await net.newAccount(), await net.newAccount()]
  const [a, b] = [await person({ account: alice }), await person({ account: bob })]
  await a.go('/')
  await a.connect()
  const fields = { question: 'Dismiss the treasurer?', answers: ['At once', 'Never ever'] }
  const poll = await createPoll(a, { ...fields, more: (page) => page.getByLabel('Private').check() })
  await b.go(poll.url)
  await expect(b.page.getByText('anyone with its link can read it')).toBeVisible()
  await b.connect()
  await vote(b.page, 'At once')
  await expectResult(a.page, [1, 0])

  const traffic = await archived(net)
  expect(traffic.filter(({ contentTopic }) => contentTopic === pollTopic(poll)).length).toBeGreaterThan(0)
  const seen = Buffer.concat(traffic.flatMap(({ contentTopic, payload }) => [Buffer.from(contentTopic), payload]))
  const ids = [alice.address, bob.address, poll.id].flatMap((hex) => [
    Buffer.from(getBytes(hex)),
    hex.slice(2),
    hex.slice(2).toLowerCase(),
  ])
  expect([fields.question, ...fields.answers, ...ids].filter((secret) => seen.includes(secret))).toEqual([])
})

test('each method has a ballot for touch and keyboard, and its picture', async ({ net, person }) => {
  const account = await net.newAccount()
  const user = await person({ account, hasTouch: true, viewport: { width: 360, height: 740 } })
  const { page } = user
  await user.go('/')
  await user.connect()
  const form = page.getByRole('form', { name: 'Vote' })
  const one = 10n ** 18n

  async function run(method: string, choose: () => Promise<unknown>, others: number[][], scores: (bigint | number)[]) {
    const more = async () => {
      await page.getByLabel('Voting method').selectOption(method)
      await page.getByLabel('Quorum').fill('3')
    }
    const poll = await createPoll(user, { question: `By ${method}`, answers: ['Red', 'Green', 'Blue'], more })
    await form.getByRole('button', { name: 'Vote', exact: true }).tap()
    await expect(form.getByRole('alert')).toContainText('at least one')
    await choose()
    await expect(form.getByRole('alert')).toHaveCount(0)
    await form.getByText('Add a reason').tap()
    await form.getByLabel('Reason').fill('It is <b>calm</b>')
    await expectAccessible(page)
    await form.getByRole('button', { name: 'Vote', exact: true }).press('Enter')
    await expectDelivery(page, 'stored')
    await expect(page.getByTestId('quorum')).toContainText('not reached')
    await publishBallots(
      net,
      poll,
      others.map((choice, index) => makeBallot(poll, seededWallet(index), { choice })),
    )
    await expectResult(page, scores)
    await expect(page.getByTestId('quorum')).toContainText('Quorum reached')
    await expect(page.getByTestId('ballot').first()).toContainText('It is <b>calm</b>')
    await expect(page.getByTestId('turnout')).toBeVisible()
  }

  const tick = async () => {
    await form.getByLabel('Red').tap()
    await form.getByLabel('Blue').press('Space')
  }
  await run('approval', tick, [[0], [0, 1]], [3, 1, 1])

  const rank = async () => {
    await form.getByRole('button', { name: 'Blue' }).tap()
    await form.getByRole('button', { name: 'Green' }).press('Enter')
  }
  await run('ranked', rank, [[0], [0], [1], [1]], [2, 3, 0])
  await expect(page.getByTestId('rounds').getByRole('row', { name: /Blue/ })).toHaveText(/1 vote.*Out/)
  await run(
    'copeland',
    rank,
    [
      [1, 0],
      [2, 0],
    ],
    [0, 2, 4],
  )
  await expect(page.getByTestId('pairwise').getByRole('row', { name: /^Green/ })).toHaveText(/Wins 66.7%.*Loses 33.3%/)

  const divide = async () => {
    await form.getByLabel('More for Red').tap()
    await form.getByLabel('Shares for Green').fill('2')
    await form.getByLabel('Shares for Green').press('Tab')
    await page.keyboard.press('Enter')
  }
  await run(
    'split',
    divide,
    [
      [1, 0, 0],
      [0, 0, 7],
    ],
    [(one * 5n) / 4n, (one * 3n) / 4n, one],
  )
  await run(
    'quadratic',
    divide,
    [
      [1, 0, 0],
      [0, 0, 7],
    ],
    [(one * 9n) / 4n, (one * 3n) / 4n, one],
  )
  await fillPoll(user, { question: 'x'.repeat(257), answers: ['a', 'b'] })
  await page.getByRole('button', { name: 'Create poll' }).tap()
  await expect(page.getByRole('alert')).toContainText('longer than 256')
})
