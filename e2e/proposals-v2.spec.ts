import { AGAINST, FOR, keyOf, mined, signBallot } from '../src/contracts/testing/spaces.ts'
import { tokens } from './support/network.ts'
import { castVote, expectTotals, makeProposal, makeSpace, passTime, startCommit } from './support/proposals.ts'
import { expectAccessibleAtAnyWidth, expectPhase } from './support/proposals.ts'
import { expect, testOn } from './support/test.ts'

// This spec moves its own chain's clock days ahead of the browsers' and the Waku nodes'.
const test = testOn()
const day = 86_400
const none = [0n, 0n, 0n]

test.beforeAll(async ({ net }) => {
  for (const rpc of ['rpc1', 'rpc2']) await net.command(`fault ${rpc} log-range 2000`)
})

test('a version 1 space votes, moves to version 2 by one proposal, and votes there', async ({ net, person }) => {
  const { token, governor, path } = await makeSpace(net, [], 1, true)
  await mined(token.transferOwnership(governor))
  const { page, go, connect } = await person({ account: net.accounts[0] })

  async function proposeAndPass() {
    await page.getByLabel('Your opening vote For').fill('0')
    await page.getByRole('button', { name: 'Create proposal' }).click()
    await page.getByRole('button', { name: 'Close' }).click()
    await castVote(page, 'For')
    await startCommit(page)
    await expectTotals(page, [0n, tokens(9000), 0n])
    await passTime(net, day + 3601)
    await expectPhase(page, 'ready')
    await page.getByRole('button', { name: 'Execute' }).click()
    await expectPhase(page, 'executed')
  }

  await go(path)
  await connect()
  await expect(page.getByTestId('version-1')).toContainText('last second')
  await expectAccessibleAtAnyWidth(page, 'version-1')
  await page.getByRole('link', { name: 'Propose the move to version 2' }).click()
  await page.getByLabel('Quorum (%)').fill('4')
  await expect(page.getByTestId('action')).toContainText([
    /make it the official one.*Quorum4%/,
    /Send 5 ETH.*the version 2 treasury/,
    /Send 1,000 CLUB.*the version 2 treasury/,
    /ownership.*the version 2 treasury/,
  ])
  await expect(page.getByTestId('simulation')).toContainText('every action works')
  await expectAccessibleAtAnyWidth(page, 'move')
  await proposeAndPass()
  await expect(page.getByTestId('moved')).toBeVisible()

  await page.getByRole('article').getByRole('link', { name: 'Club' }).click()
  await expect(page.getByTestId('treasury')).toContainText(/5 ETH.*1,000 CLUB/)
  await expect(page.getByTestId('rules')).toContainText(/late vote.*Quorum4%/)
  const successor = await page.getByTestId('treasury-address').innerText()
  expect([await token.owner(), await net.provider.getBalance(governor)]).toEqual([successor, 0n])
  await expect(page.getByTestId('version-1')).toBeHidden()
  await expect(page.getByTestId('unofficial')).toBeHidden()

  await page.getByRole('link', { name: 'New proposal' }).click()
  await page.getByLabel('Question').fill('Vote for two days?')
  await page.getByRole('button', { name: 'Add an action' }).click()
  await page.getByLabel('Kind').selectOption('Change a rule')
  await page.getByLabel('New value', { exact: true }).fill('2')
  await expect(page.getByTestId('action')).toContainText('Change the voting period to 2 days')
  await expect(page.getByTestId('simulation')).toContainText('every action works')
  await proposeAndPass()
  await expect(page.getByRole('main')).not.toContainText('#proposer')

  await page.getByRole('article').getByRole('link', { name: 'Club' }).click()
  await expect(page.getByTestId('rules')).toContainText('Voting period2 days')
  await page.getByRole('button', { name: 'Proposals and treasury before the move' }).click()
  await expect(page.getByTestId('proposal-card')).toContainText([/Vote for two days/, /Executed.*Move to version 2/])
})

test('the page follows an extension, an expiry and a cancellation', async ({ net, person }) => {
  const [sniper, first, second] = [await net.newAccount(1), keyOf('first'), keyOf('second')]
  const { token, governor } = await makeSpace(net, [sniper, first, second])
  await mined(token.transfer(sniper, tokens(40), { gasLimit: 1e6 }))
  const actions = [[sniper.address, tokens(5), '0x']]
  const sniped = await makeProposal(net, governor.connect(sniper), { actions })
  const forgotten = await makeProposal(net, governor, { actions, amount: tokens(100) })
  await sniped.publish(
    await Promise.all([first, second].map((key) => signBallot(key, sniped.scope, AGAINST, tokens(50)))),
  )
  const { page, go, connect } = await person({ account: net.accounts[0] })
  await go(sniped.path)
  await connect()
  await expectTotals(page, none, [tokens(100), 0n, 0n])
  await expect(page.getByRole('button', { name: 'Cancel the proposal' })).toBeHidden()

  await net.provider.send('evm_setNextBlockTimestamp', [Number(sniped.deadline)])
  await mined(governor.connect(sniper).castVote(sniped.id, FOR, { gasLimit: 1e6 }))
  await passTime(net, 60)
  await expect(page.getByTestId('extended')).toContainText('Voting was extended')
  await expect(page.getByTestId('standing')).toHaveText('Passes')
  await expectAccessibleAtAnyWidth(page, 'extended')
  await startCommit(page)
  await expectTotals(page, [tokens(100), tokens(90), 0n])
  await passTime(net, 15 * day)
  await expectPhase(page, 'rejected')

  await go(forgotten.path)
  await expectPhase(page, 'expired')
  await expect(page.getByRole('button', { name: 'Execute' })).toBeHidden()

  await go((await makeProposal(net, governor, { actions, amount: tokens(100) })).path)
  await page.getByRole('button', { name: 'Cancel the proposal' }).click()
  await page.getByRole('button', { name: 'Yes, cancel it' }).click()
  await expectPhase(page, 'cancelled')
  await expect(page.getByTestId('standing')).toHaveText('Its author cancelled it.')
})

test('any call is typed from an ABI, tried first, and readable to voters', async ({ net, person }) => {
  const { token, governor } = await makeSpace(net, [])
  const { page, go, connect } = await person({ account: net.accounts[0] })
  await go(`/new-proposal/31337/${governor.target}`)
  await connect()
  await page.getByLabel('Question').fill('Burn the founder’s tokens?')
  await page.getByRole('button', { name: 'Add an action' }).click()
  await page.getByLabel('Kind').selectOption('Any call')
  await page.getByLabel('Contract address').fill(String(token.target))
  await page.getByLabel('Function or ABI').fill(token.interface.formatJson())
  await page.getByLabel('Function to call').selectOption('burnFrom(address account, uint256 value)')
  await page.getByLabel('account (address)').fill(net.accounts[0].address)
  await page.getByLabel('value (uint256)').fill('1,000')
  await expect(page.getByRole('alert')).toContainText('no separators')
  await page.getByLabel('value (uint256)').fill('1.5e18')
  await expect(page.getByTestId('simulation')).toContainText(/Action 1 would fail now.*has not allowed that much/)
  await expectAccessibleAtAnyWidth(page, 'any-call')
  await page.getByRole('button', { name: 'Create proposal' }).click()
  await page.getByRole('button', { name: 'Close' }).click()
  await expect(page.getByTestId('action')).toContainText(
    /Call burnFrom.*value1500000000000000000.*come from the author/,
  )

  await passTime(net, day + 3601)
  await expectPhase(page, 'ready')
  await expect(page.getByTestId('simulation')).toContainText('Action 1 would fail now')
  await mined(token.approve(governor, tokens(2)))
  await page.getByTestId('simulation').getByRole('button', { name: 'Try again' }).click()
  await expect(page.getByTestId('simulation')).toContainText('every action works')
})

test('the treasury’s card warns before it gets the whole supply, and says so if it has', async ({ net, person }) => {
  const { token, governor, path } = await makeSpace(net, [])
  const { page, go } = await person()
  await go(path)
  await expect(page.getByTestId('lock-warning')).toContainText('If it gets the whole supply, it is locked for good')
  await mined(token.transfer(governor, tokens(9000), { gasLimit: 1e6 }))
  await page.reload()
  await expect(page.getByTestId('locked')).toContainText('Holders have 0 CLUB')
})
