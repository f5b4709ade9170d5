import { keccak256, namehash, ZeroAddress } from 'ethers'
import { distributorAddress } from '../src/contracts/factories.ts'
import * as OddToken from '../src/contracts/generated/OddToken.ts'
import * as TinyEns from '../src/contracts/generated/TinyEns.ts'
import { deployments } from '../src/contracts/v2/deployments.ts'
import { expectAccessible } from './support/accessible.ts'
import { createPoll, expectResult, vote } from './support/polls.ts'
import { tokens } from './support/network.ts'
import { expect, testOn } from './support/test.ts'
import { balancesOf, button, expectAlert, expectHolding, expectTransaction, fill, holdAfter } from './support/tokens.ts'
import { listField, makeToken, order, prompts, spaceOf, strangers, tokensMadeBy } from './support/tokens.ts'

const test = testOn()

test.afterEach(({ net }) => net.command('fault clear'))

test('from no token to a poll: create, transfer, distribute over a reload, and vote with no old state', async ({
  net,
  person,
}) => {
  await Promise.all(['rpc1', 'rpc2'].map((rpc) => net.command(`fault ${rpc} pruned on`)))
  const [alice, bob, carol] = [await net.newAccount(10), await net.newAccount(1), await net.newAccount()]
  const a = await person({ account: alice })
  const { page } = a
  await a.go('/new-token')
  await expect(page.getByTestId('cost')).toContainText(/Network fee: about .* ETH/)
  await a.connect()
  await fill(page, { Name: 'Garden Club', Symbol: 'GARDEN', Supply: '1 000' })
  await expectAccessible(page)
  await button(page, 'Create token').click()
  await expect(page.getByRole('heading', { name: 'Garden Club is ready' })).toBeVisible()
  const [token] = await tokensMadeBy(net, alice)
  await button(page, 'Add to Test Wallet').click()
  await expect(button(page, 'Added to Test Wallet')).toBeVisible()
  expect(a.wallet.requests.find(({ method }) => method === 'wallet_watchAsset')!.params).toMatchObject({
    options: { address: String(token.target).toLowerCase(), symbol: 'GARDEN', decimals: 18 },
  })
  await expectAccessible(page)

  await page.getByRole('link', { name: 'Open the space' }).click()
  await expect(page.getByTestId('supply')).toHaveText('1,000 GARDEN')
  await expectHolding(page, '1,000 GARDEN', '1,000 GARDEN')
  await order(page, 'Send', { Recipient: bob.address, Amount: '20' })
  await expectHolding(page, '980 GARDEN', '980 GARDEN')
  await page.getByLabel('Balance of any address').fill(bob.address)
  await expect(page.getByRole('form', { name: 'Look up a balance' }).getByTestId('balance')).toHaveText('20 GARDEN')
  await expectAccessible(page)

  await button(page, 'Share').click()
  const link = await page.getByRole('dialog').getByLabel('Link', { exact: true }).inputValue()
  await button(page, 'Close').click()
  const b = await person({ account: bob })
  await b.go(link)
  await b.connect()
  await expectHolding(b.page, '20 GARDEN', '20 GARDEN')
  await button(b.page, 'Send').click()
  await fill(b.page, { Recipient: alice.address })
  await button(b.page, 'All').click()
  await expect(b.page.getByTestId('cost')).toContainText('Network fee')
  await expectAccessible(b.page)
  await button(b.page, 'Confirm').click()
  await expectHolding(b.page, '0 GARDEN', '0 GARDEN')

  const members = [carol.address, ...strangers(499, 'garden')]
  await page.getByRole('link', { name: 'Hand out' }).click()
  await page.getByLabel(listField).fill(members.map((address) => `${address}\t1,5`).join('\n'))
  await expect(page.getByTestId('total')).toHaveText('750 GARDEN')
  await expect(page.getByTestId('total-fee')).toContainText(/roughly 0\.\d+ ETH/)
  await expect(page.getByTestId('cost')).toContainText('Network fee')
  await expectAccessible(page)
  const third = holdAfter(a, 3)
  await button(page, 'Send 500 payments').click()
  await third.asked
  await page.reload()
  await expect(page.getByTestId('paid')).toHaveText('200 of 500 payments made')
  await expectAccessible(page)
  // The wallet now shows the third batch twice. Its user confirms both.
  const thirdAgain = a.wallet.holdNext('eth_sendTransaction')
  await button(page, 'Resume').click()
  await thirdAgain.asked
  third.release()
  await expect(page.getByTestId('paid')).toHaveText('300 of 500 payments made')
  thirdAgain.release()
  await expect(page.getByRole('heading', { name: 'Everyone is paid' })).toBeVisible()
  expect(await balancesOf(token, members)).toEqual(members.map(() => tokens(1.5)))
  expect(await token.balanceOf(alice.address)).toBe(tokens(250))

  const poll = await createPoll(a, {
    question: 'What shall we plant?',
    answers: ['Roses', 'Beans'],
    token: String(token.target),
  })
  expect(poll.poll.source).toBe('checkpoints')
  await net.provider.send('anvil_mine', [3, 0])
  const c = await person({ account: carol })
  await c.go(link)
  await c.connect()
  await c.page.getByTestId('poll-card').click()
  await vote(c.page, 'Beans')
  await expectResult(page, [0, tokens(1.5)])
})

test('mistakes get a clear message before the wallet opens', async ({ net, person }) => {
  const alice = await net.newAccount(1)
  const token = await makeToken(net, alice, 100)
  const [other] = strangers(1, 'mistakes')
  const a = await person({ account: alice })
  const { page } = a
  await a.go('/new-token')
  await a.connect()
  await fill(page, { Name: 'Huge', Symbol: 'HUGE', Supply: String(2n ** 208n), Decimals: '0' })
  await button(page, 'Create token').click()
  await expectAlert(page, 'too large to record as voting power')
  await fill(page, { Supply: '0.5', Decimals: '18' })
  await button(page, 'Create token').click()
  await expectAlert(page, 'nobody could ever propose')
  await expectAccessible(page)

  await a.go(spaceOf(token))
  await order(page, 'Send', { Recipient: other.slice(0, -1), Amount: '101' })
  await expectAlert(page, 'this one has 39')
  await expectAlert(page, 'This is more than you have. Your balance is 100 PTS.')
  const miscased = other.replace(/[a-f]/, (letter) => letter.toUpperCase())
  for (const [Recipient, message] of [
    [miscased, 'checksum'],
    [ZeroAddress, 'zero address'],
    [String(token.target), 'token itself'],
  ]) {
    await fill(page, { Recipient, Amount: '1' })
    await button(page, 'Confirm').click()
    await expectAlert(page, message)
  }
  await net.provider.send('anvil_setBalance', [alice.address, '0x0'])
  await fill(page, { Recipient: other })
  await expect(page.getByTestId('cost')).toContainText('cannot pay')
  await button(page, 'Close').click()

  await page.getByRole('link', { name: 'Hand out' }).click()
  await page.getByLabel(listField).fill(`${other},1\n${miscased},2`)
  await expectAlert(page, /Row 2.*checksum/)
  await page.getByLabel(listField).fill(`${other},101`)
  await expectAlert(page, 'This needs 101 PTS, and your balance is only 100 PTS.')
  await expect(button(page, 'Send 1 payment')).toBeDisabled()
  expect(prompts(a)).toBe(0)

  for (const [path, message] of [
    [`/space/31337/${other}`, 'no contract'],
    ['/space/31337/0x12', '40 characters'],
    [`/space/5/${other}`, 'not set up for'],
  ]) {
    await a.go(path)
    await expect(page.getByRole('main')).toContainText(message)
  }
})

test('creation survives a reload, and follows a refusal, a cancellation and a speed-up', async ({ net, person }) => {
  const alice = await net.newAccount(10)
  const a = await person({ account: alice })
  const { page } = a
  await a.go('/new-token')
  await a.connect()
  await fill(page, { Name: 'Slow', Symbol: 'SLOW', Supply: '5' })
  a.wallet.rejectNext()
  await button(page, 'Create token').click()
  await expect(page.getByTestId('transaction')).toContainText('Cancelled before it was sent')
  await expect(page.getByLabel('Name', { exact: true })).toHaveValue('Slow')

  // The local chain mines whatever reaches it, so from here on the wallet signs, and the transaction never arrives.
  const handle = a.wallet.handle.bind(a.wallet)
  let stuck: { to: string; data: string }
  a.wallet.handle = async (origin, method, params) => {
    if (method !== 'eth_sendTransaction') return handle(origin, method, params)
    const [{ to, data }] = params as [typeof stuck]
    stuck = { to, data }
    return keccak256(await alice.signTransaction(await alice.populateTransaction(stuck)))
  }
  async function createAndReload() {
    await fill(page, { Name: 'Slow', Symbol: 'SLOW', Supply: '5' })
    await button(page, 'Create token').click()
    await expectTransaction(page, 'pending')
    await page.reload()
    await expectTransaction(page, 'pending')
    await expect(button(page, 'Create token')).toBeHidden()
    return stuck
  }

  await createAndReload()
  await alice.sendTransaction({ to: alice.address })
  await expect(page.getByTestId('transaction')).toContainText('it may have been replaced')
  await expectTransaction(page, 'pending')
  expect(await tokensMadeBy(net, alice)).toEqual([])
  await button(page, 'Stop following it').click()

  await alice.sendTransaction({ ...(await createAndReload()), gasPrice: 10n ** 11n })
  await expect(page.getByTestId('transaction')).toContainText('Sped up in your wallet, and confirmed')
  await expect(page.getByRole('heading', { name: 'Slow is ready' })).toBeVisible()

  const elsewhere = await person({ account: alice })
  await elsewhere.go('/spaces')
  await elsewhere.connect()
  await expect(elsewhere.page.getByRole('region', { name: 'Made by you' }).getByTestId('space-card')).toHaveText([
    /Slow/,
  ])
  await expect(elsewhere.page.getByRole('region', { name: 'Featured' })).toContainText('Sample Token')
  await expectAccessible(elsewhere.page)
})

test('an owner mints up to the cap, burns, delegates, approves and revokes, by ENS name too', async ({
  net,
  person,
}) => {
  const alice = await net.newAccount(10)
  const [bob] = strangers(1, 'bob')
  const ens = await net.deploy(TinyEns)
  await (await ens.setAddr(namehash('bob.eth'), bob)).wait()
  await (await ens.setName(namehash(`${bob.slice(2).toLowerCase()}.addr.reverse`), 'bob.eth')).wait()
  const json = { ...net.config, chains: [{ ...net.config.chains[0], ens: ens.target }] }
  const a = await person({
    account: alice,
    prepare: (context) => context.route('**/config.json', (route) => route.fulfill({ json })),
  })
  const { page } = a
  await a.go('/new-token')
  await a.connect()
  await page.getByLabel('I can mint more').check()
  await fill(page, { Name: 'Guild', Symbol: 'GLD', Supply: '100', Decimals: '2', Cap: '150' })
  await button(page, 'Create token').click()
  await page.getByRole('link', { name: 'Open the space' }).click()
  const [token] = await tokensMadeBy(net, alice)

  await order(page, 'Mint', { Recipient: 'bob.eth', Amount: '50.01' })
  await expectAlert(page, 'You can mint at most 50 GLD')
  await fill(page, { Amount: '50' })
  await button(page, 'Confirm').click()
  await expect(page.getByTestId('supply')).toHaveText('150 GLD')
  expect(await token.balanceOf(bob)).toBe(5000n)

  await order(page, 'Burn', { Amount: '0,5' })
  await expectHolding(page, '99.5 GLD', '99.5 GLD')
  await expect(page.getByTestId('supply')).toHaveText('149.5 GLD')

  await order(page, 'Delegate', { Delegate: bob })
  await expectHolding(page, '99.5 GLD', '0 GLD')
  await expect(page.getByRole('region', { name: 'Your tokens' })).toContainText('bob.eth')
  expect(await token.getVotes(bob)).toBe(14_950n)
  await order(page, 'Take my power back')
  await expectHolding(page, '99.5 GLD', '99.5 GLD')

  await order(page, 'Approve', { Spender: 'bob.eth', Amount: '7' })
  await expectTransaction(page, 'confirmed')
  await expect(page.getByRole('list', { name: 'Approvals' })).toContainText('may spend 7 GLD')
  expect(await token.allowance(alice.address, bob)).toBe(700n)
  await page.reload()
  await expect(button(page, 'Revoke')).toBeVisible()
  await expectAccessible(page)
  await order(page, 'Revoke')
  await expect(page.getByRole('list', { name: 'Approvals' })).toBeHidden()
  expect(await token.allowance(alice.address, bob)).toBe(0n)

  await a.wallet.setAccount(net.accounts[1].privateKey)
  await expectHolding(page, '0 GLD')
  await expect(button(page, 'Burn')).toBeVisible()
  await expect(button(page, 'Mint')).toBeHidden()
})

test('a token with bytes32 names, no decimals and no return values is added, sent and handed out', async ({
  net,
  person,
}) => {
  const alice = await net.newAccount(1)
  const [bob, carol] = strangers(2, 'odd')
  const token = await net.deploy(OddToken)
  await (await token.mint(alice.address, 50)).wait()
  const a = await person({ account: alice })
  const { page } = a
  await a.go('/spaces')
  await a.connect()
  await fill(page, { 'Token address': distributorAddress })
  await button(page, 'Add token').click()
  await expectAlert(page, 'not an ERC-20')
  await fill(page, { 'Token address': String(token.target) })
  await button(page, 'Add token').click()
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('Odd Token')
  await expect(page.getByTestId('space-identity')).toContainText(String(token.target).slice(0, 6))
  await order(page, 'Send', { Recipient: bob, Amount: '8' })
  await expectHolding(page, '42 ODD')

  await page.getByRole('link', { name: 'Hand out' }).click()
  await page.getByLabel(listField).fill(`${bob} 2\n${carol} 3`)
  await button(page, 'Send 2 payments').click()
  await expect(page.getByRole('heading', { name: 'Everyone is paid' })).toBeVisible()
  expect(await balancesOf(token, [alice.address, bob, carol])).toEqual([37n, 10n, 3n])

  await a.go('/spaces')
  await page.reload()
  await page.getByRole('region', { name: 'Followed' }).getByRole('link', { name: 'Odd Token' }).click()
  await button(page, 'Unfollow').click()
  await expect(button(page, 'Follow')).toBeVisible()
})

test('anyone deploys the factory and the distributor on a chain that lacks them', async ({ net, person }) => {
  for (const { address } of deployments) {
    await net.provider.send('anvil_setCode', [address, '0x'])
    await net.provider.send('anvil_setNonce', [address, '0x0'])
  }
  const alice = await net.newAccount(10)
  const a = await person({ account: alice })
  const { page } = a
  await a.go('/new-token')
  await expect(page.getByTestId('cost')).toHaveText([/Network fee/, /Network fee/, /Network fee/])
  await expectAccessible(page)
  await a.connect()
  await expect(button(page, 'Deploy the factory')).toBeDisabled()
  async function deploy(part: string) {
    await button(page, `Deploy the ${part}`).click()
    await expect(page.getByRole('heading', { name: `The ${part}` })).toBeHidden()
  }
  await deploy('distributor')
  await deploy('token template')
  // A token that exists can be handed out without the rest, and the set-up resumes afterwards.
  await a.go(`${spaceOf(await net.deploy(OddToken))}/distribute`)
  await expect(page.getByLabel(listField)).toBeVisible()
  await a.go('/new-token')
  await deploy('governor template')
  await deploy('factory')
  await fill(page, { Name: 'First', Symbol: 'ONE', Supply: '1' })
  await button(page, 'Create token').click()
  await expect(page.getByRole('heading', { name: 'First is ready' })).toBeVisible()
  expect(await tokensMadeBy(net, alice)).toHaveLength(1)
  expect(await net.provider.getCode(distributorAddress)).not.toBe('0x')
})
