import { randomBytes } from 'node:crypto'
import { AbiCoder, concat, Wallet } from 'ethers'
import { takeSnapshot } from '../src/chain/power/snapshot.ts'
import * as OwnedWallet from '../src/contracts/generated/OwnedWallet.ts'
import * as WalletMaker from '../src/contracts/generated/WalletMaker.ts'
import { pollPath } from '../src/polls/protocol/link.ts'
import { makeBallot, makePoll, seededWallet } from '../src/polls/testing/signed.ts'
import { announcementTopic, pollTopic } from '../src/polls/protocol/topic.ts'
import { encodeMessage, encodePoll } from '../src/polls/protocol/wire.ts'
import { agree, endFaults, expectFindings, expectHealth, onBothNodes } from './support/faults.ts'
import { freeze, openInTurn, refuseStorage, savedUnder, test, wrongClock } from './support/faults.ts'
import { castVote, deployToken, expectDelivery } from './support/polls.ts'
import { publishBallots, publishPoll, vote } from './support/polls.ts'
import { expect } from './support/test.ts'

const author = seededWallet('author')
const newKey = () => new Wallet(Wallet.createRandom().privateKey)
const signature = 'eth_signTypedData_v4'
const upTo = (count: number) => Array.from({ length: count }, (_, index) => index)

test('one node down, then both, a tab closed right after signing, and all of it counted', async ({ net, visit }) => {
  const poll = await publishPoll(net, author)
  const [a, b, c] = await Promise.all(upTo(3).map(() => visit(poll.path, { account: newKey() })))
  await expectHealth(a.page, 'live')

  await net.command('service waku1 off')
  await vote(a.page, 'Lisbon')
  await agree([a, b], [1, 0, 0], { complete: false })
  await expect(b.page.getByTestId('doubts')).toContainText('Part of the network is not answering')
  await expectHealth(b.page, 'degraded')

  await net.command('service waku2 off')
  await expectHealth(b.page, 'offline')
  await castVote(b.page, 'Prague')
  await expectDelivery(b.page, 'queued')
  await b.go('/network')
  await expect(b.page.getByTestId('outbox-item')).toHaveText([/Ballot.*Queued/])
  await castVote(c.page, 'Online')
  await expectDelivery(c.page, 'queued')
  await c.page.close()

  // The node that returns first has missed the first vote.
  await net.command('service waku1 on')
  await expect(b.page.getByTestId('outbox-item')).toHaveText([/Ballot.*Stored/])
  await net.command('service waku2 on')
  c.page = await c.context.newPage()
  await c.go('/settings')
  await agree([a], [1, 1, 1])
  for (const one of [b, c]) await one.go(poll.path)
  await agree([b, c, await visit(poll.path)], [1, 1, 1])
  await expectHealth(a.page, 'live')
})

test('the indicator follows delivery when nodes stay connected and stop doing their job', async ({ net, visit }) => {
  const poll = await publishPoll(net, author)
  const [a, b] = await Promise.all([visit(poll.path, { account: newKey() }), visit(poll.path)])
  await agree([a, b], [0, 0, 0])

  await onBothNodes(net, 'fault * discard on')
  await castVote(a.page, 'Lisbon')
  await expectHealth(a.page, 'degraded')
  await expect(a.page.getByTestId('delivery')).toContainText('none has stored it')
  await expectDelivery(a.page, 'sent')

  await onBothNodes(net, 'fault * mute on')
  await onBothNodes(net, 'fault * discard off')
  await agree([a, b], [1, 0, 0])
  await expect(b.page.getByTestId('health')).toHaveAttribute('title', /not arriving live/)

  await net.command('fault clear')
  await onBothNodes(net, 'fault * drop-subscriptions on')
  await publishBallots(net, poll, [makeBallot(poll, newKey(), { choice: [1] })])
  await agree([a, b], [1, 1, 0])
  await b.go('/network')
  await expectFindings(b.page, 'nothing', /Every step passed/)
  await expectHealth(b.page, 'live')
})

test('a device that was offline, and a tab that was frozen, catch up', async ({ net, visit }) => {
  const poll = await publishPoll(net, author)
  const [a, b] = await Promise.all([visit(poll.path, { account: newKey() }), visit(poll.path)])
  await agree([a, b], [0, 0, 0])
  const wake = await freeze(b.page)
  // Playwright's offline mode refuses new sockets. The nodes end the open ones.
  await onBothNodes(net, 'fault * unreachable on')
  await expect.poll(() => a.page.evaluate(() => JSON.stringify(performance.getEntries()))).toContain('check-signature')
  await a.context.setOffline(true)
  await net.command('fault clear')

  await expectHealth(a.page, 'offline')
  await castVote(a.page, 'Lisbon')
  await expectDelivery(a.page, 'queued')
  await publishBallots(net, poll, [makeBallot(poll, newKey(), { choice: [1] })])
  await a.context.setOffline(false)
  await expectDelivery(a.page, 'stored')
  await wake()
  await agree([a, b], [1, 1, 0])
})

test('a clock wrong by 30 s, an hour or a day is named, and the vote is stored', async ({ net, visit }) => {
  const poll = await publishPoll(net, author)
  const errors = { 'seconds ahead': 30_000, '(hour|minutes) behind': -3_600_000, '(day|hours) ahead': 86_400_000 }
  const voters = await Promise.all(
    Object.entries(errors).map(async ([words, error]) => {
      const voter = await visit(poll.path, { account: newKey(), prepare: wrongClock(error) })
      await expect(voter.page.getByTestId('clock')).toContainText(new RegExp(words))
      await vote(voter.page, 'Prague')
      return voter
    }),
  )
  await agree([...voters, await visit(poll.path)], [0, 3, 0])
})

test('storage that is full or refused is named, and the vote still counts', async ({ net, visit }) => {
  const poll = await publishPoll(net, author)
  const refused = await visit(poll.path, { account: newKey(), prepare: refuseStorage })
  const full = await visit('/settings', { account: newKey() })
  const browser = await full.context.newCDPSession(full.page)
  await browser.send('Storage.overrideQuotaForOrigin', { origin: net.pageUrl, quotaSize: 1 })
  await full.go(poll.path)
  for (const { page } of [refused, full]) await vote(page, 'Online')
  await expect(refused.page.getByTestId('disk')).toContainText('does not let Hustings store data')
  await expect(full.page.getByTestId('disk')).toContainText('storage is full')
  await agree([refused, full], [0, 0, 2])

  await browser.send('Storage.overrideQuotaForOrigin', { origin: net.pageUrl })
  await expect(full.page.getByTestId('disk')).toBeHidden()
  expect(await savedUnder(full.page, 'own-ballot/')).toHaveLength(1)
})

test('a wallet that cancels, hangs, changes account or chain, or signs with a low v', async ({ net, visit }) => {
  const [poll, account] = [await publishPoll(net, author), newKey()]
  const [voter, watcher] = await Promise.all([visit(poll.path, { account }), visit(poll.path)])
  const { page, wallet } = voter
  async function startSigning(answer: string) {
    const prompt = wallet.holdNext(signature)
    await castVote(page, answer)
    await prompt.asked
    return prompt
  }

  ;(await startSigning('Lisbon')).reject()
  const forgotten = await startSigning('Lisbon')
  await page.getByRole('button', { name: 'Stop waiting' }).click()
  await expect(page.getByRole('button', { name: 'Vote', exact: true })).toBeVisible()
  await expect(page.getByRole('alert')).toHaveCount(0)
  forgotten.release()

  const swapped = await startSigning('Lisbon')
  await wallet.setAccount(newKey().privateKey)
  swapped.release()
  await expect(page.getByRole('alert')).toContainText('The signature is not from')
  await wallet.setAccount(account.privateKey)

  wallet.lowV = true
  const moved = await startSigning('Prague')
  await wallet.setChain(1)
  moved.release()
  await expectDelivery(page, 'stored')
  await agree([voter, watcher], [0, 1, 0])
  expect(await savedUnder(page, 'outbox')).toHaveLength(1)
})

test('contract wallets, late or not yet deployed, are judged at the poll’s block by all', async ({ net, visit }) => {
  const [owner, future, heir] = [net.accounts[5], newKey(), newKey()]
  const [deployed, maker] = [await net.deploy(OwnedWallet, owner.address), await net.deploy(WalletMaker)]
  const poll = await publishPoll(net, author)
  const signedBy = (key: Wallet) => (digest: string) => key.signingKey.sign(digest).serialized

  const late = await visit(poll.path, { account: owner, prepare: (context) => context.clock.install() })
  await late.wallet.actAs(deployed.target as string, signedBy(owner))
  const prompt = late.wallet.holdNext(signature)
  await castVote(late.page, 'Lisbon')
  await prompt.asked
  await late.context.clock.fastForward('30:00')
  prompt.release()

  const early = await visit(poll.path, { account: future })
  const making = [maker.target, maker.interface.encodeFunctionData('make', [future.address])]
  await early.wallet.actAs(await maker.addressOf(future.address), (digest) => {
    const wrapped = AbiCoder.defaultAbiCoder().encode(
      ['address', 'bytes', 'bytes'],
      [...making, signedBy(future)(digest)],
    )
    return concat([wrapped, `0x${'6492'.repeat(16)}`])
  })
  await vote(early.page, 'Prague')
  await expectDelivery(late.page, 'stored')

  await (await deployed.setOwner(heir.address)).wait()
  await (await maker.make(future.address)).wait()
  await publishBallots(net, poll, [makeBallot(poll, heir, { voter: late.wallet.address, choice: [2] })])
  const everyone = [late, early, await visit(poll.path)]
  for (const { page } of everyone) await expect(page.getByRole('button', { name: 'Not counted (1)' })).toBeVisible()
  await agree(everyone, [1, 1, 0])
})

test('a faulty RPC is passed over, and with none left power is unknown, with the cause', async ({ net, visit }) => {
  const [holder, other] = [newKey(), newKey()]
  const token = await deployToken(net, [holder, other], 5n)
  const poll = await publishPoll(net, holder, { token: token.at, weighted: true })
  await publishBallots(net, poll, [makeBallot(poll, other, { amount: 5n })])
  await (await token.mint(other.address, 1n)).wait()
  await net.command('fault rpc1 wrong-chain on')
  const first = await visit(poll.path)
  await agree([first], [5, 0, 0])

  await net.command('fault rpc2 pruned on')
  const [second, third] = await Promise.all([visit(poll.path, { account: holder }), visit(poll.path)])
  await agree([second, third], [0, 0, 0], { complete: false })
  await expect(second.page.getByTestId('power')).toContainText(/unknown.*wrong chain/)
  await expect(second.page.getByTestId('doubts')).toContainText('an archive RPC is needed')
  await net.command('service rpc2 off')
  await expect(second.page.getByTestId('doubts')).toContainText('down or unreachable')

  await third.go('/network')
  await third.page.getByLabel('RPCs of Local chain', { exact: true }).fill(net.chainUrl)
  await third.page.getByRole('button', { name: 'Save RPCs' }).click()
  await third.go(poll.path)
  await agree([third], [5, 0, 0])
  await endFaults(net)
  await vote(second.page, 'Prague')
  await agree([first, second, third], [5, 5, 0])
})

test('when a poll’s block is reorganised away, nobody goes on showing its result as whole', async ({ net, visit }) => {
  const token = await deployToken(net, [author], 5n)
  await net.provider.send('anvil_mine', [30])
  // An empty block can be mined again with the same hash, so a transaction must be lost too.
  const lost = await (await token.mint(author.address, 1n)).wait()
  const poll = await publishPoll(net, author, { token: token.at, weighted: true })
  await publishBallots(net, poll, [makeBallot(poll, author, { amount: 5n })])
  const before = await visit(poll.path)
  await agree([before], [5, 0, 0])
  await net.command(`chain reorg ${(await net.provider.getBlockNumber()) - lost.blockNumber + 15}`)
  const after = await visit(poll.path)
  for (const { page } of [before, after]) await expect(page.getByTestId('doubts')).toContainText('reorganised')
  await agree([before, after], [0, 0, 0], { complete: false })
})

test('the Network page changes nodes and sharding, and its test names what is wrong', async ({ net, person }) => {
  const { page, go } = await person()
  const [peers, press] = [
    page.getByTestId('peer'),
    (name: string) => page.getByRole('button', { name }).first().click(),
  ]
  const reloading = (name: string) => Promise.all([page.waitForEvent('load'), press(name)])
  await go('/')
  await page.getByTestId('health').click()
  await expect(peers).toHaveText(Array(2).fill(/Connected.*Light Push, Filter, Store.*\d ms.*Cluster42.*Shards0/))

  await press('Drop')
  await page.reload()
  await expect(peers).toHaveCount(1)
  await page.getByLabel('Node address').fill('waku.example')
  await press('Add node')
  await expect(page.getByRole('alert')).toContainText('must be a WebSocket multiaddr')
  await net.command('service waku1 off')
  await page.getByLabel('Node address').fill(net.config.waku.peers[0])
  await press('Add node')
  await press('Dial')
  await expect(peers.last()).toContainText('cannot be reached')
  await net.command('service waku1 on')
  await expectHealth(page, 'live')

  await onBothNodes(net, 'fault * refuse on')
  await expectFindings(page, 'publish', /Publishing was refused.*RLN/)
  await net.command('fault clear')
  await page.getByLabel('Cluster id').fill('many')
  await press('Save and reload')
  await expect(page.getByRole('alert')).toHaveText('Cluster id must be a whole number from 0 to 65535.')
  await page.getByLabel('Cluster id').fill('43')
  await reloading('Save and reload')
  await expectFindings(page, 'connect', /another cluster/)

  await page.getByLabel('Cluster id').fill('42')
  await page.getByLabel('Static').check()
  await page.getByLabel('Shard', { exact: true }).fill('5')
  await reloading('Save and reload')
  await expectFindings(page, 'connect', /Wrong shard/)
  await expectHealth(page, 'offline')
  await reloading('Restore the site’s defaults')
  await expectFindings(page, 'nothing', /Every step passed/)
})

test('50,000 junk and oversized messages on a poll’s topic hide no ballot', async ({ net, visit }) => {
  const poll = await publishPoll(net, author, { timestamp: Date.now() - 600_000 })
  const junk = upTo(50_000).map((index) => ({
    contentTopic: pollTopic(poll),
    payload:
      index === 25_000
        ? encodeMessage(poll.id, { ballots: [makeBallot(poll, author)] })
        : randomBytes(index < 110 ? 153_000 : 60),
    timestamp: poll.poll.timestamp + index * 10,
  }))
  await net.inject('waku1', [...junk, { ...junk[0], payload: randomBytes(60) }])
  const voter = await visit(poll.path, { account: newKey() })
  await vote(voter.page, 'Prague')
  await agree([voter], [1, 1, 0])
  await voter.page.getByRole('button', { name: /Not counted/ }).click()
  await expect(voter.page.getByTestId('dropped')).toContainText('50,000 messages')
})

test('2,000 valid polls from wallets without the token do not bury the home page', async ({ net, visit }) => {
  const token = await deployToken(net, [author], 5n)
  const terms = { ...(await takeSnapshot(31337, token.at, 'balance')), visibility: 'listed', weighted: true } as const
  const strangers = upTo(500).map(seededWallet)
  const polls = [
    makePoll(author, { ...terms, question: 'The real one', timestamp: Date.now() - 60_000 }),
    ...upTo(2000).map((index) => makePoll(strangers[index % 500], { ...terms, question: `Free money ${index}` })),
  ]
  const contentTopic = announcementTopic('hustings')
  await net.inject(
    'waku2',
    polls.map(({ poll }) => ({ contentTopic, payload: encodePoll(poll), timestamp: poll.timestamp })),
  )
  const { page } = await visit('/')
  await expect(page.getByText('2,000 more polls hidden')).toBeVisible()
  await expect(page.getByTestId('poll-card')).toHaveText([/The real one/])
})

test('200 followed polls all get their ballots while none of them is open', async ({ net, visit }) => {
  const polls = upTo(200).map((index) => makePoll(author, { question: `Poll ${index}` }))
  const archive = (content) =>
    net.inject(
      'waku1',
      polls.map((link) => ({
        contentTopic: pollTopic(link),
        payload: encodeMessage(link.id, content(link)),
        timestamp: Date.now(),
      })),
    )
  await archive((link) => ({ opening: link.poll }))
  const reader = await visit('/settings')
  const { page } = reader
  await openInTurn(page, polls)
  await reader.go('/settings')
  await expect.poll(async () => (await savedUnder(page, 'poll/')).length).toBe(200)

  await onBothNodes(net, 'service * off')
  await archive((link) => ({ ballots: [makeBallot(link, author, { choice: [2] })] }))
  await onBothNodes(net, 'service * on')
  const ballots = async () => (await savedUnder(page, 'log//')).flat().filter(({ value }) => value.kind === 'ballot')
  await expect.poll(async () => new Set((await ballots()).map(({ id }) => id)).size, { timeout: 120_000 }).toBe(200)
  await expectHealth(page, 'live')
  await reader.go(pollPath(polls[0]))
  await agree([reader], [0, 0, 1])
})
