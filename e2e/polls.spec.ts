import { randomBytes, randomUUID } from 'node:crypto'
import { Signature, toBeHex, Wallet } from 'ethers'
import * as PlainNft from '../src/contracts/generated/PlainNft.ts'
import { pollPath } from '../src/polls/protocol/link.ts'
import { makeBallot, makePoll, seededWallet } from '../src/polls/testing/signed.ts'
import { pollTopic } from '../src/polls/protocol/topic.ts'
import { encodeMessage } from '../src/polls/protocol/wire.ts'
import { until } from '../src/waku/testing/client.ts'
import { castVote, createPoll, deployToken, expectDelivery, expectResult, fillPoll } from './support/polls.ts'
import { publishBallots, publishPoll, vote } from './support/polls.ts'
import { storedText } from './support/disk.ts'
import { tokens } from './support/network.ts'
import { expect, testOn } from './support/test.ts'
import { installWallet } from './wallet/index.ts'

// This spec controls no node and assumes no empty history, so that it also runs against real nwaku nodes.
const test = testOn()
const unique = (question: string) => `${question} (${randomUUID().slice(0, 8)})`

test('A asks, B votes through the link, and C later reads the same result from Store', async ({ net, person }) => {
  const [alice, bob] = [await net.newAccount(), await net.newAccount()]
  const crowd = Array.from({ length: 105 }, (_, index) => seededWallet(index))
  const token = await deployToken(net, [alice, bob, ...crowd], tokens(1000))

  const a = await person({ account: alice })
  await a.go('/')
  await a.connect()
  const question = unique('Where shall we meet?')
  const poll = await createPoll(a, { question, answers: ['Lisbon', 'Prague', 'Online'], token: token.at })
  expect(poll.poll).toMatchObject({ weighted: true, source: 'balance', token: token.at })
  await a.page.evaluate(() => Object.assign(window, { neverReloaded: true }))

  const b = await person({ account: bob, locale: 'de-DE', timezoneId: 'Pacific/Auckland' })
  await b.go(poll.url)
  await expect(b.page.getByRole('heading', { level: 1 })).toHaveText(question)
  await b.connect()
  await expect(b.page.getByTestId('power')).toContainText('1.000 CLUB')
  await vote(b.page, 'Prague')
  const prompt = JSON.parse(b.wallet.requests.findLast(({ method }) => method === 'eth_signTypedData_v4')!.params[1])
  expect(prompt.message).toMatchObject({ question, answer: 'Prague' })
  await expectResult(a.page, [0, tokens(1000), 0])

  await b.page.getByRole('button', { name: 'Change vote' }).click()
  await b.page.getByRole('button', { name: 'Use less' }).click()
  await b.page.getByLabel('Amount').fill('250,5')
  await vote(b.page, 'Online')
  await expectResult(a.page, [0, 0, tokens(250.5)])

  const ballots = crowd.map((voter, index) => makeBallot(poll, voter, { choice: [index % 3], amount: tokens(10) }))
  await publishBallots(net, poll, ballots)
  const final = [tokens(350), tokens(350), tokens(600.5)]
  await expectResult(a.page, final)
  await expectResult(b.page, final)
  expect(await a.page.evaluate(() => 'neverReloaded' in window)).toBe(true)
  await Promise.all([a.context.close(), b.context.close()])

  const c = await person({ locale: 'ar-EG', timezoneId: 'America/St_Johns' })
  await c.go('/')
  await c.page.getByLabel('Search polls').fill(question)
  await c.page.getByTestId('poll-card').click()
  await expectResult(c.page, final)
  await expect(c.page.getByTestId('result')).toHaveAttribute('data-ballots', '106')
  await c.page.getByLabel('Search ballots').fill(bob.address)
  await expect(c.page.getByTestId('ballot')).toHaveCount(1)
  await expect(c.page.getByTestId('ballot')).toContainText('Online')
})

test('no bad ballot changes the result, and each is listed with its reason', async ({ net, person }) => {
  const [honest, second] = [await net.newAccount(1), await net.newAccount()]
  const [greedy, victim, wild, copied, abroad] = ['a', 'b', 'c', 'd', 'e'].map(seededWallet)
  const token = await deployToken(net, [honest, greedy, victim, wild, copied, abroad], tokens(100))
  const terms = { token: token.at, weighted: true }
  const poll = await publishPoll(net, honest, terms)

  const voter = await person({ account: honest })
  await voter.go(poll.path)
  await voter.connect()
  await vote(voter.page, 'Lisbon')
  await (await token.connect(honest).transfer(second.address, tokens(100))).wait()
  await voter.wallet.setAccount(second.privateKey)
  await expect(voter.page.getByTestId('power')).toContainText('You cannot vote')
  await expect(voter.page.getByRole('button', { name: 'Vote', exact: true })).toBeDisabled()

  const all = { choice: [1], amount: tokens(100) }
  const good = makeBallot(poll, copied, { choice: [2], amount: tokens(7) })
  const { r, s, v } = Signature.from(good.signature)
  const order = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n
  const malleated = r + toBeHex(order - BigInt(s), 32).slice(2) + (55 - v).toString(16)
  const otherPoll = makePoll(honest, { ...poll.poll, question: 'Another poll' })
  await publishBallots(net, poll, [
    { ...good, signature: malleated },
    good,
    good,
    makeBallot(poll, second, all),
    makeBallot(poll, greedy, { ...all, amount: tokens(100) + 1n }),
    makeBallot(poll, greedy, { ...all, voter: victim.address.toLowerCase() }),
    makeBallot(poll, wild, { ...all, choice: [3] }),
    makeBallot(otherPoll, victim, all),
    makeBallot({ ...poll, poll: { ...poll.poll, chainId: 1 } }, abroad, all),
  ])
  const replayed = encodeMessage(otherPoll.id, { ballots: [makeBallot(otherPoll, victim, all)] })
  await net.client().publish(pollTopic(poll), replayed, randomBytes(200), randomBytes(100_000))

  const reader = await person()
  await reader.go(poll.path)
  for (const { page } of [voter, reader]) {
    await page.getByRole('button', { name: 'Not counted (7)' }).click()
    const rows = page.getByTestId('ballot')
    await expect(rows.filter({ hasText: 'signature is not the voter’s' })).toHaveCount(4)
    await expect(rows.filter({ hasText: 'above the voter’s power' })).toHaveCount(2)
    await expect(rows.filter({ hasText: 'not one that this poll offers' })).toHaveCount(1)
    await expect(page.getByTestId('dropped')).toContainText('3 messages')
    await expectResult(page, [tokens(100), 0, tokens(7)])
  }
})

test('a ballot published after the close does not count, whatever time it claims', async ({ net, person }) => {
  const [author, early, late] = [Wallet.createRandom(), seededWallet(1), seededWallet(2)]
  const watcher = await person()
  await watcher.go('/')
  await net.client().publish(net.client().probeTopic(), Uint8Array.of(1))
  const poll = await publishPoll(net, author as never, { endTime: Date.now() + 15_000 })
  await publishBallots(net, poll, [makeBallot(poll, early, { choice: [1] })])
  await watcher.go(poll.path)

  await until(() => Date.now() > poll.poll.endTime)
  await publishBallots(net, poll, [makeBallot(poll, late, { timestamp: poll.poll.timestamp })])
  const newcomer = await person()
  await newcomer.go(poll.path)
  for (const { page } of [watcher, newcomer]) {
    await expectResult(page, [0, 1, 0], { phase: 'closed' })
    await expect(page.getByTestId('verdict')).toHaveText('Winner: Prague')
    await page.getByRole('button', { name: 'Not counted (1)' }).click()
    await expect(page.getByTestId('ballot')).toContainText('did not store it before the poll closed')
    await expect(page.getByRole('form', { name: 'Vote' })).toHaveCount(0)
  }
  await newcomer.go('/')
  await newcomer.page.reload()
  await newcomer.page.getByRole('button', { name: 'Closed' }).click()
  await expect(newcomer.page.getByTestId('poll-card').first()).toHaveAttribute('href', `#${poll.path}`)
})

test('HTML stays text, and a link that is cut short or altered says so', async ({ net, person }) => {
  const html = '<img src=x onerror="window.hacked=1"><b>bold</b>'
  const author = await person({ account: await net.newAccount() })
  await author.go('/')
  await author.connect()
  const description = `**Really** ${html} [go](javascript:alert(1)) ![pixel](https://tracker.invalid/p.png)`
  const poll = await createPoll(author, { question: html, description, answers: [html, 'Yes\u202eon'] })
  const { page } = author
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(html)
  await expect(page.locator('.markdown strong')).toHaveText('Really')
  await expect(page.locator('.markdown')).toContainText(html)
  await expect(page.locator('main img[src=x], main b, .markdown img, a[href^=javascript]')).toHaveCount(0)
  await expect(page.getByTestId('details')).toContainText('Wallets are free to make')
  expect(poll.poll.answers[1]).toBe('Yeson')

  for (const cut of [1, 40, poll.url.length - poll.url.indexOf('#/poll/') - 7]) {
    await author.go(poll.url.slice(0, -cut))
    await expect(page.getByText('This link is damaged')).toBeVisible()
  }
  await author.go(pollPath({ poll: { ...poll.poll, question: 'Something else' } }))
  await expect(page.getByText('altered or forged')).toBeVisible()
})

test('holders of an NFT get one vote each, and only a holder may ask', async ({ net, person }) => {
  const [holder, outsider] = [await net.newAccount(), await net.newAccount()]
  const nft = await net.deploy(PlainNft)
  for (let i = 0; i < 2; i++) await (await nft.mint(holder.address)).wait()
  const user = await person({ account: outsider })
  await user.go('/new-poll')
  await user.connect()
  await user.page.getByRole('button', { name: 'Create poll' }).click()
  await expect(user.page.getByRole('alert')).toHaveText([/question is empty/, /two answers/, /address of the token/])

  const more = (page) => page.getByLabel('One vote for each holder').check()
  const fields = { question: unique('Open the club?'), answers: ['Yes', 'No'], token: await nft.getAddress(), more }
  await fillPoll(user, fields)
  await user.page.getByRole('button', { name: 'Create poll' }).click()
  await expect(user.page.getByRole('alert')).toContainText('Only a holder')

  await user.wallet.setAccount(holder.privateKey)
  await createPoll(user, fields)
  await vote(user.page, 'Yes')
  await expectResult(user.page, [1, 0])
  await user.go('/')
  await user.page.getByRole('button', { name: 'Mine' }).click()
  await expect(user.page.getByTestId('poll-card')).toHaveText([new RegExp(`Voted.*Open the club`)])
})

test('a draft survives a reload, and is gone once it is discarded or has become a poll', async ({ net, person }) => {
  const author = await person({ account: await net.newAccount() })
  const { page } = author
  const question = unique('Paint the hall?')
  const more = () => page.getByLabel('Private').check()
  const fields = { question, description: 'It is peeling.', answers: ['Red', 'Green', 'Blue'], more }
  await fillPoll(author, fields)
  await expect.poll(() => storedText(page)).toContain('"visibility":"private"')
  await page.reload()
  await expect(page.getByLabel('Question')).toHaveValue(question)
  await expect(page.getByLabel('Answer 3', { exact: true })).toHaveValue('Blue')
  await expect(page.getByLabel('Private')).toBeChecked()

  await page.getByRole('button', { name: 'Start afresh' }).click()
  await expect(page.getByLabel('Description')).toHaveValue('')
  await expect.poll(() => storedText(page)).not.toContain('draft/poll')
  await author.connect()
  await createPoll(author, fields)
  await expect.poll(() => storedText(page)).not.toContain('draft/poll')
})

test('the user picks among wallets, adds the poll’s chain, and stays connected over a reload', async ({
  net,
  person,
}) => {
  const [first, second] = [await net.newAccount(), await net.newAccount()]
  const poll = await publishPoll(net, first)
  const user = await person({
    account: second,
    walletOptions: { name: 'Second', chainId: 1, knownChains: [1] },
    prepare: (context) =>
      installWallet(context, { name: 'First', privateKey: first.privateKey, chainUrl: net.chainUrl }),
  })
  const { page, wallet } = user
  await user.go(poll.path)
  await page.getByRole('button', { name: 'Connect to vote' }).click()
  await expect(page.getByRole('dialog').getByRole('button', { name: /First|Second/ })).toHaveCount(2)
  await page.getByRole('button', { name: 'Second' }).click()
  await page.getByRole('button', { name: 'Switch to Local chain' }).click()
  await expect.poll(() => wallet.chainId).toBe(31337)
  expect(wallet.requests.map(({ method }) => method)).toContain('wallet_addEthereumChain')

  await page.reload()
  await expect(page.getByTestId('wallet')).toContainText(second.address.slice(0, 6))
  await castVote(page, 'Online')
  await expectDelivery(page, 'stored')

  const legacy = await person({ account: first, walletOptions: { legacyOnly: true } })
  await legacy.go(poll.path)
  await legacy.page.getByTestId('wallet').click()
  await legacy.page.getByRole('dialog').getByRole('button').last().click()
  await vote(legacy.page, 'Lisbon')
  await expectResult(page, [1, 0, 1])
})
