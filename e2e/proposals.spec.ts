import type { Page } from '@playwright/test'
import { Contract, id as hash } from 'ethers'
import * as BlockVotesToken from '../src/contracts/generated/BlockVotesToken.ts'
import * as OwnedWallet from '../src/contracts/generated/OwnedWallet.ts'
import * as SpaceGovernor from '../src/contracts/generated/SpaceGovernor.ts'
import { AGAINST, FOR, keyOf, mined, signBallot } from '../src/contracts/testing/spaces.ts'
import { expectAccessible } from './support/accessible.ts'
import { castVote, expectTotals, makeProposal, makeSpace, passTime, startCommit } from './support/proposals.ts'
import { expectMyVote, expectPhase } from './support/proposals.ts'
import { storedText } from './support/disk.ts'
import { tokens } from './support/network.ts'
import { expect, testOn } from './support/test.ts'

// This spec moves its own chain's clock days ahead of the browsers' and the Waku nodes'.
const test = testOn()
const day = 86_400
const none = [0n, 0n, 0n]
const sending = 'eth_sendTransaction'

test.beforeAll(async ({ net }) => {
  for (const rpc of ['rpc1', 'rpc2']) await net.command(`fault ${rpc} log-range 2000`)
})

const expectStored = (page: Page) => expect(page.getByTestId('delivery')).toHaveAttribute('data-state', 'stored')

test('three holders vote with no ETH, a fourth commits, and the payment arrives', async ({ net, person }) => {
  const voters = [await net.newAccount(), await net.newAccount(), await net.newAccount()]
  const [committer, payee] = [await net.newAccount(1), await net.newAccount()]
  const space = await makeSpace(net, [...voters, committer])

  const author = await person({ account: net.accounts[0] })
  await author.go(space.path)
  await author.connect()
  await expect(author.page.getByTestId('treasury')).toContainText(/5 ETH.*1,000 CLUB/)
  await author.page.getByRole('link', { name: 'New proposal' }).click()
  await author.page.getByLabel('Question').fill('Pay for the hall?')
  await author.page.getByLabel('Description').fill('It seats **200**.')
  for (const [index, [kind, amount]] of [
    ['Send ETH', '1.5'],
    ['Send tokens', '300'],
  ].entries()) {
    await author.page.getByRole('button', { name: 'Add an action' }).click()
    const action = author.page.getByRole('group', { name: `Action ${index + 1}` })
    await action.getByLabel('Kind').selectOption({ label: kind })
    await action.getByLabel('Recipient').fill(payee.address)
    await action.getByLabel('Amount').fill(amount)
  }
  // The draft, with its actions, survives a reload.
  await expect.poll(() => storedText(author.page)).toContain('"amount":"300"')
  await author.page.reload()
  await expect(author.page.getByLabel('Question')).toHaveValue('Pay for the hall?')
  await author.page.getByLabel('Your opening vote For').fill('10')
  await expect(author.page.getByTestId('cost')).toContainText('Network fee')
  await expectAccessible(author.page)
  await author.page.getByRole('button', { name: 'Create proposal' }).click()
  const url = await author.page.getByRole('dialog').getByLabel('Link', { exact: true }).inputValue()
  const id = url.split('/').at(-1)
  await author.page.getByRole('button', { name: 'Close' }).click()
  await expect(author.page.getByTestId('action')).toContainText([
    new RegExp(`Send 1.5 ETH.*${payee.address}`),
    new RegExp(`Send 300 CLUB.*${payee.address}.*${space.token.target}`),
  ])
  await expect.poll(() => storedText(author.page)).not.toContain('draft/proposal')
  await author.context.close()

  const people = []
  for (const [index, choice] of ['For', 'For', 'Against'].entries()) {
    const voter = await person({ account: voters[index] })
    people.push(voter)
    await voter.go(url)
    await voter.connect()
    await expect(voter.page.getByTestId('power')).toContainText('50 CLUB')
    if (index === 2) await expectAccessible(voter.page)
    await castVote(voter.page, choice, { amount: index === 2 ? '20' : '' })
    await expectStored(voter.page)
    await expectMyVote(voter.page, 'uncommitted')
    const prompt = JSON.parse(voter.wallet.requests.findLast(({ method }) => method.includes('signTyped'))!.params[1])
    expect(prompt.message).toMatchObject({ question: 'Pay for the hall?', choice })
    if (index < 2) await voter.context.close()
  }

  const fourth = await person({ account: committer, colorScheme: 'dark' })
  const { page } = fourth
  await fourth.go(url)
  await fourth.connect()
  await expectTotals(page, [0n, tokens(10), 0n], [tokens(20), tokens(100), 0n])
  await expect(page.getByTestId('standing')).toHaveText('Fails: no quorum')
  await expect(page.getByTestId('predicted')).toHaveText('Passes')
  await page.getByRole('button', { name: 'Review and commit' }).click()
  await expect(page.getByRole('dialog').getByTestId('voter')).toHaveCount(3)
  await expect(page.getByTestId('commit-cost')).toContainText('in 1 transaction')
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Commit', exact: true }).click()
  const totals = [tokens(20), tokens(110), 0n]
  await expectTotals(page, totals)
  expect([...(await space.governor.proposalVotes(id))]).toEqual(totals)
  await expectMyVote(people[2].page, 'committed')
  for (const { address } of voters) expect(await net.provider.getTransactionCount(address)).toBe(0)

  await passTime(net, day)
  await expectPhase(page, 'waiting')
  await expect(page.getByRole('button', { name: 'Execute' })).toBeHidden()
  await passTime(net, 3600)
  await expectPhase(page, 'ready')
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Execute' }).click()
  await expectPhase(page, 'executed')
  expect(await net.provider.getBalance(payee.address)).toBe(tokens(1.5))
  expect(await space.token.balanceOf(payee.address)).toBe(tokens(300))

  await page.getByRole('article').getByRole('link', { name: 'Club' }).click()
  await expect(page.getByTestId('treasury')).toContainText(/3.5 ETH.*700 CLUB/)
  await expect(page.getByTestId('proposal-card')).toContainText(/Executed.*Pay for the hall\?/)
  await expectAccessible(page)
  expect(net.rpcCalls({ method: 'eth_getLogs' })).toBe(0)
})

test('two people commit overlapping batches, and both succeed', async ({ net, person }) => {
  const keys = [0, 1, 2].map(keyOf)
  const { governor } = await makeSpace(net, keys)
  const proposal = await makeProposal(net, governor)
  const ballots = await Promise.all(keys.map((key) => signBallot(key, proposal.scope, FOR, tokens(50))))
  const [a, b] = [await person({ account: net.accounts[1] }), await person({ account: net.accounts[2] })]
  const prompts = []
  for (const [index, { go, connect, page, wallet }] of [a, b].entries()) {
    await proposal.publish(ballots.slice(index, index + 2))
    await go(proposal.path)
    await connect()
    await expectTotals(page, none, [0n, tokens(100 + 50 * index), 0n])
    prompts.push(wallet.holdNext(sending))
    await startCommit(page)
    await prompts[index].asked
  }
  for (const [index, { page }] of [a, b].entries()) {
    prompts[index].release()
    await expect(page.getByTestId('transaction')).toHaveAttribute('data-state', 'confirmed')
  }
  for (const { page } of [a, b]) await expectTotals(page, [0n, tokens(150), 0n])
  expect([...(await governor.proposalVotes(proposal.id))]).toEqual([0n, tokens(150), 0n])
  expect(await governor.queryFilter('BallotSkipped', proposal.receipt.blockNumber)).toHaveLength(2)
})

test('a commit leaves out bad ballots, splits into batches, and resumes after a refusal', async ({ net, person }) => {
  const keys = Array.from({ length: 104 }, (_, index) => keyOf(index))
  const [greedy, owner] = [keyOf('greedy'), keyOf('owner')]
  const safe = { address: String((await net.deploy(OwnedWallet, owner.address)).target) }
  const { governor } = await makeSpace(net, [...keys, greedy, safe])
  const proposal = await makeProposal(net, governor)
  const { scope } = proposal
  await proposal.publish([
    await signBallot(keys[0], scope, AGAINST, tokens(0.5)),
    await signBallot(greedy, scope, AGAINST, tokens(51)),
    await signBallot(greedy, scope, AGAINST, tokens(50), keys[1].address),
    ...(await Promise.all(keys.map((key) => signBallot(key, scope, FOR, tokens(1))))),
  ])
  await net.client().publish(proposal.topic, Uint8Array.of(255, 255, 255))

  const { page, go, connect, wallet } = await person({ account: net.accounts[3] })
  await go(proposal.path)
  await connect()
  await wallet.actAs(safe.address, (digest) => owner.signingKey.sign(digest).serialized)
  await expect(page.getByTestId('power')).toContainText('50 CLUB')
  await castVote(page, 'Abstain')
  await expectTotals(page, none, [0n, tokens(104), tokens(50)])
  await page.getByRole('button', { name: 'Left out (2)' }).click()
  await expect(page.getByTestId('voter')).toContainText(['more than the voter’s power', 'signed several ballots'])
  await expect(page.getByTestId('dropped')).toContainText('2 forged')

  await wallet.setAccount(net.accounts[3].privateKey)
  wallet.holdNext(sending).release()
  wallet.rejectNext(sending)
  await startCommit(page)
  await expect(page.getByTestId('transaction')).toContainText(/batch 2 of 2.*Cancelled/)
  await expectTotals(page, [0n, tokens(99), tokens(50)], [0n, tokens(5), 0n])
  await startCommit(page, 'Resume committing')
  await expectTotals(page, [0n, tokens(104), tokens(50)])
  expect([...(await governor.proposalVotes(proposal.id))]).toEqual([0n, tokens(104), tokens(50)])
  expect(await governor.queryFilter('BallotSkipped', proposal.receipt.blockNumber)).toEqual([])
})

test('near the deadline any page warns of an uncommitted ballot, and voters go on-chain', async ({ net, person }) => {
  const [early, late, absent] = [await net.newAccount(1), await net.newAccount(1), keyOf('absent')]
  const { governor } = await makeSpace(net, [early, late, absent])
  const proposal = await makeProposal(net, governor, { text: 'Paint the door?' })
  await proposal.publish([await signBallot(absent, proposal.scope, FOR, tokens(50))])
  const a = await person({ account: early })
  const banner = a.page.getByTestId('uncommitted-banner')
  await a.go(proposal.path)
  await a.connect()
  await castVote(a.page, 'For')
  await expectStored(a.page)
  await expect(banner).toBeHidden()

  await a.go('about:blank')
  await passTime(net, day - 3 * 3600)
  await a.go('/settings')
  await expect(banner).toContainText(/Paint the door\?.*not committed yet.*3 hours/)
  await banner.getByRole('link').click()
  await expectMyVote(a.page, 'uncommitted')
  await expectAccessible(a.page)
  await a.page.getByRole('button', { name: 'Cast this vote on-chain' }).click()
  await expectMyVote(a.page, 'committed')
  await expect(banner).toBeHidden()

  const b = await person({ account: late })
  await b.go(proposal.path)
  await b.connect()
  await expect(b.page.getByTestId('near')).toBeVisible()
  await expect(b.page.getByRole('radio', { name: /^On-chain/ })).toBeChecked()
  await castVote(b.page, 'Against', { way: 'On-chain' })
  await expectMyVote(b.page, 'committed')
  await expectTotals(b.page, [tokens(50), tokens(50), 0n], [0n, tokens(50), 0n])

  await passTime(net, 3 * 3600)
  await expectPhase(b.page, 'rejected')
  await expect(b.page.getByTestId('missed')).toContainText('1 ballot')
})

test('a token that counts blocks gets a voting contract, marked as not official', async ({ net, person }) => {
  const holder = await net.newAccount(1)
  const token = await net.deploy(BlockVotesToken)
  await mined(token.mint(holder.address, tokens(100)))
  await mined(token.connect(holder).delegate(holder.address))
  const { page, go, connect } = await person({ account: holder })
  await go(`/space/31337/${token.target}`)
  await connect()
  await page.getByRole('button', { name: 'Make a voting contract' }).click()
  await page.getByLabel('Voting period').fill('600')
  await page.getByLabel('Proposal threshold').fill('101')
  await expect(page.getByRole('alert')).toContainText('nobody could ever propose')
  await page.getByLabel('Proposal threshold').fill('100')
  await expect(page.getByRole('form', { name: 'New voting contract' })).toContainText('voting lasts about')
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Create voting contract' }).click()
  await expect(page.getByTestId('unofficial')).toContainText('(you)')
  await expect(page.getByTestId('rules')).toContainText('600 blocks')
  await expectAccessible(page)
  const address = await page.getByTestId('treasury-address').innerText()
  expect(await new Contract(address, SpaceGovernor.abi, net.provider).votingPeriod()).toBe(600n)

  await page.getByRole('link', { name: 'New proposal' }).click()
  await page.getByLabel('Question').fill('Count in blocks?')
  await page.getByLabel('Your opening vote For').fill('0')
  await page.getByRole('button', { name: 'Create proposal' }).click()
  await page.getByRole('button', { name: 'Close' }).click()
  await expect(page.getByTestId('unofficial')).toBeVisible()
  await expect(page.getByTestId('stage')).toContainText('Voting ends in about')
  await castVote(page, 'For')
  await startCommit(page)
  await expectTotals(page, [0n, tokens(100), 0n])
})

test('a false link, an unknown call, a repeat and a dead RPC are each said plainly', async ({ net, person }) => {
  const { token, governor } = await makeSpace(net, [])
  const actions = [[token.target, 0n, '0xdeadbeef']]
  const proposal = await makeProposal(net, governor, { actions, text: '<img src=x> Trust me?', amount: tokens(3) })
  await makeProposal(net, governor, { text: 'Once?' })
  const { page, go, connect } = await person({ account: net.accounts[0] })
  for (const [path, words] of [
    [proposal.path.slice(0, -1), 'damaged'],
    [`/proposal/31337/${token.target}/1`, 'not a voting contract that Hustings made'],
    [`/new-proposal/31337/${token.target}`, 'not a voting contract that Hustings made'],
    [`/proposal/31337/${governor.target}/${hash('nothing')}`, 'no such proposal'],
    [`/proposal/999/${governor.target}/1`, 'unknown chain'],
  ]) {
    await go(path)
    await expect(page.getByRole('main')).toContainText(words)
  }

  await go(`/new-proposal/31337/${governor.target}`)
  await connect()
  await page.getByLabel('Question').fill('Once?')
  await page.getByRole('button', { name: 'Create proposal' }).click()
  await expect(page.getByRole('alert')).toContainText('exists already')

  await go(proposal.path)
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('<img src=x> Trust me?')
  await expect(page.getByTestId('action')).toContainText(new RegExp(`unknown call.*${token.target}.*cannot tell`))
  await expectTotals(page, [0n, tokens(3), 0n])
  for (const rpc of ['rpc1', 'rpc2']) await net.command(`service ${rpc} off`)
  try {
    await expect(page.getByTestId('stale')).toContainText('out of date')
    await expect(page.getByTestId('total-For')).toContainText('3 CLUB')
  } finally {
    for (const rpc of ['rpc1', 'rpc2']) await net.command(`service ${rpc} on`)
  }
  await expectTotals(page, [0n, tokens(3), 0n])
})
