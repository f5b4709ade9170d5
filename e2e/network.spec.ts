import type { BrowserContext, Page } from '@playwright/test'
import { Wallet } from 'ethers'
import { localShardKey, localShardPublicKey } from '../src/devnet/waku/protection.ts'
import { makeBallot, seededWallet } from '../src/polls/testing/signed.ts'
import { expectAccessible } from './support/accessible.ts'
import { agree, expectFindings, expectHealth, freeze, onBothNodes, pushOnly, test } from './support/faults.ts'
import type { Network } from './support/network.ts'
import { castVote, expectDelivery, expectResult, publishBallots, publishPoll, vote } from './support/polls.ts'
import { expect } from './support/test.ts'

const author = seededWallet('author')
const newKey = () => new Wallet(Wallet.createRandom().privateKey)
const expectScore = (page: Page, answer: number, score: number) =>
  expect(page.getByTestId(`score-${answer}`)).toHaveAttribute('data-score', String(score))

/** Gives a browser a config.json with these settings of the network. */
const siteWith = (net: Network, waku: object) => (context: BrowserContext) =>
  context.route('**/config.json', (route) =>
    route.fulfill({ json: { ...net.config, waku: { ...net.config.waku, ...waku } } }),
  )

test('a full node is named as possibly full, and is joined once it has room', async ({ net, visit }) => {
  await onBothNodes(net, 'fault * max-connections 1')
  const { page } = await visit('/network')
  await expect(page.getByTestId('network-state')).toContainText('The nodes may be full')
  await expect(page.getByTestId('peer')).toHaveText([/It may be full/, /It may be full/])
  await expect(page.getByRole('main')).not.toContainText('address may be wrong')
  await net.command('fault clear')
  await expectHealth(page, 'live')
})

test('a browser’s tabs share one node, and another takes over when its tab closes or freezes', async ({
  net,
  visit,
}) => {
  const poll = await publishPoll(net, author)
  await expect.poll(() => net.client().peers.map(({ state }) => state)).toEqual(['connected', 'connected'])
  const before = (await net.traffic('waku1')).connections
  const first = await visit(poll.path, { account: newKey() })
  await expectHealth(first.page, 'live')
  const tabs: Page[] = []
  for (let count = 0; count < 3; count++) {
    tabs.push(await first.context.newPage())
    await tabs[count].goto(first.page.url())
    await expectResult(tabs[count], [0, 0, 0])
  }
  expect((await net.traffic('waku1')).connections - before).toBe(1)
  const [second, third, fourth] = tabs
  await vote(fourth, 'Lisbon')
  for (const page of [first.page, ...tabs]) await expectResult(page, [1, 0, 0])

  // The lock passes to the tabs in the order in which they opened.
  await first.page.close()
  await expect.poll(async () => (await net.traffic('waku1')).connections - before).toBe(2)
  for (const page of tabs) await expectHealth(page, 'live')
  pushOnly(net, poll, makeBallot(poll, newKey(), { choice: [1] }))
  for (const page of tabs) await expectScore(page, 1, 1)

  const wake = await freeze(second)
  await publishBallots(net, poll, [makeBallot(poll, newKey(), { choice: [2] })])
  for (const page of [third, fourth]) await expectScore(page, 2, 1)
  await wake()
  await expectScore(second, 2, 1)
  for (const page of tabs) await expectHealth(page, 'live')
  const lightNodes = () => tabs.flatMap((page) => page.workers()).filter((worker) => /\/worker-/.test(worker.url()))
  await expect.poll(() => lightNodes().length).toBe(1)
})

test('of two tabs that open at once, only one keeps a light node’s worker', async ({ net, person }) => {
  // Neither tab learns of the other in time, so each loads a worker ahead.
  const prepare = (context) =>
    context.addInitScript('if (navigator.locks) navigator.locks.query = async () => ({ held: [] })')
  const { context } = await person({ prepare })
  const tabs = [await context.newPage(), await context.newPage()]
  const isLightNode = (worker) => /\/worker-/.test(worker.url())
  const loaded = tabs.map((page) => page.waitForEvent('worker', isLightNode))
  await Promise.all([...loaded, ...tabs.map((page) => page.goto(net.pageUrl))])
  await expect.poll(() => tabs.flatMap((page) => page.workers()).filter(isLightNode).length).toBe(1)
  for (const page of tabs) await expectHealth(page, 'live')
})

test('one push-only and one Store-only node give a complete result', async ({ net, visit }) => {
  await net.command('fault waku1 push-only on')
  await net.command('fault waku2 store-only on')
  // With an empty Store, the page can learn the time only by a probe that goes through both nodes.
  await net.command('wipe waku2')
  const voter = await visit('/network', { account: newKey() })
  await expectFindings(voter.page, 'nothing', /Every step passed/)
  await expect(voter.page.getByTestId('finding')).toHaveText([/keeps no history/, /only keeps history/])
  const poll = await publishPoll(net, author)
  await voter.go(poll.path)
  await vote(voter.page, 'Prague')
  await agree([voter, await visit(poll.path)], [0, 1, 0])
  await expectHealth(voter.page, 'live')
})

test('a page opened offline connects when the network returns', async ({ net, person }) => {
  const poll = await publishPoll(net, author)
  const { page, context, go } = await person({ serviceWorkers: 'allow' })
  await go('/')
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => true))
  await page.close()
  await context.setOffline(true)
  const offline = await context.newPage()
  await offline.goto(`${net.pageUrl}/#${poll.path}`)
  await expectHealth(offline, 'offline')
  await publishBallots(net, poll, [makeBallot(poll, newKey())])
  await context.setOffline(false)
  await expectResult(offline, [1, 0, 0])
  await expectHealth(offline, 'live')
})

test('a network that refuses messages says so before anyone signs', async ({ net, visit }) => {
  const poll = await publishPoll(net, author)
  await onBothNodes(net, 'wipe *')
  await onBothNodes(net, 'fault * refuse on')
  const { page, go } = await visit(poll.path, { account: newKey() })
  const warning = /reach nobody.*RLN.*host.*hustings nodes/s
  await expect(page.getByTestId('refusal')).toHaveText(warning)
  await expectAccessible(page)
  for (const [path, name] of [
    ['/new-poll', 'New poll'],
    ['/network', 'Network'],
  ]) {
    await go(path)
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(name)
    await expect(page.getByTestId('refusal')).toHaveText(warning)
  }
})

test('on protected shards a ballot waits until its member has entered the key', async ({ net, visit }) => {
  const poll = await publishPoll(net, author)
  await onBothNodes(net, 'fault * protected on')
  const prepare = siteWith(net, { shardPublicKey: localShardPublicKey })
  const member = await visit(poll.path, { account: newKey(), prepare, viewport: { width: 360, height: 740 } })
  await expect(member.page.getByTestId('refusal')).toContainText('Only members can publish')
  await castVote(member.page, 'Lisbon')
  await expectDelivery(member.page, 'queued')

  const page = await member.context.newPage()
  await page.goto(`${net.pageUrl}/#/network`)
  await page.getByLabel('Members’ key').fill(newKey().privateKey)
  await page.getByRole('button', { name: 'Save key' }).click()
  await expect(page.getByRole('alert')).toContainText('not the members’ key of this network')
  await expectAccessible(page)
  await page.getByLabel('Members’ key').fill(localShardKey)
  await page.getByRole('button', { name: 'Save key' }).click()
  await expectDelivery(member.page, 'stored')
  await expect(member.page.getByTestId('refusal')).toBeHidden()
  await agree([member, await visit(poll.path, { prepare })], [1, 0, 0])

  await member.page.close()
  await page.reload()
  await expect(page.getByText('This browser has the key')).toBeVisible()
  await expectFindings(page, 'nothing', /Every step passed/)
  await page.getByRole('button', { name: 'Forget the key' }).click()
  await expectFindings(page, 'publish', /Its shards are protected/)
})

test('seven browsers on a node that keeps five all get their ballots stored', async ({ net, visit }) => {
  const poll = await publishPoll(net, author)
  await net.command('fault waku1 colocation on')
  const before = (await net.traffic('waku1')).connections
  const prepare = siteWith(net, { peers: [net.config.waku.peers[0]] })
  const voters = await Promise.all(Array.from({ length: 7 }, () => visit(poll.path, { account: newKey(), prepare })))
  await Promise.all(voters.map(({ page }) => vote(page, 'Online')))
  await agree([await visit(poll.path, { prepare })], [0, 0, 7])
  expect((await net.traffic('waku1')).connections - before).toBeLessThan(80)
})

// This test is last, because the nodes keep the dead connections.
test('after each of five silent losses, pushes arrive again and a queued ballot is stored', async ({ net, visit }) => {
  const poll = await publishPoll(net, author)
  const { page } = await visit(poll.path, { account: newKey() })
  for (let loss = 1; loss <= 5; loss++) {
    await expectHealth(page, 'live')
    await onBothNodes(net, 'fault * silent-loss on')
    const othersVote = publishBallots(net, poll, [makeBallot(poll, newKey(), { choice: [1] })])
    if (loss > 1) await page.getByRole('button', { name: 'Change vote' }).click()
    await castVote(page, 'Lisbon')
    await expectDelivery(page, 'queued')
    await expectDelivery(page, 'stored')
    await othersVote
    await expectScore(page, 1, loss)
    pushOnly(net, poll, makeBallot(poll, newKey(), { choice: [2] }))
    await expectScore(page, 2, loss)
  }
  await expectScore(page, 0, 1)
})
