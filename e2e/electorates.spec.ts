import { mkdirSync } from 'node:fs'
import type { Page } from '@playwright/test'
import { ContractFactory, JsonRpcProvider, Wallet, type Contract } from 'ethers'
import * as BlockVotesToken from '../src/contracts/generated/BlockVotesToken.ts'
import * as PlainMultiToken from '../src/contracts/generated/PlainMultiToken.ts'
import * as PlainNft from '../src/contracts/generated/PlainNft.ts'
import * as PlainToken from '../src/contracts/generated/PlainToken.ts'
import * as PlainVault from '../src/contracts/generated/PlainVault.ts'
import * as PriorVotesToken from '../src/contracts/generated/PriorVotesToken.ts'
import { mined } from '../src/contracts/testing/spaces.ts'
import { startChain } from '../src/devnet/chain.ts'
import { choosePorts } from '../src/devnet/ports.ts'
import { tokens } from './support/network.ts'
import { createPoll, deployToken, expectResult, vote } from './support/polls.ts'
import { expectAccessibleAtAnyWidth } from './support/proposals.ts'
import { expect, testOn } from './support/test.ts'

const test = testOn({ only: ['chain', 'rpc1', 'rpc2', 'waku1', 'waku2', 'page'] })
const answers = ['Yes', 'No']
const unlisted = (page: Page) => page.getByLabel('By link only').check()

/** Each source is its kind, and what is typed into its fields, by label. */
async function fillSources(page: Page, sources: [kind: string, fields: Record<string, unknown>][]) {
  await page.getByLabel('Weighted by tokens').check()
  for (const [index, [kind, { Chain, ...fields }]] of sources.entries()) {
    await page.getByRole('button', { name: index === 0 ? 'Use several tokens' : 'Add a source' }).click()
    const source = page.getByRole('group', { name: `Source ${index + 1}` })
    await source.getByLabel('Counts').selectOption(kind)
    if (Chain) await source.getByLabel('Chain').selectOption(String(Chain))
    for (const [label, value] of Object.entries(fields)) await source.getByLabel(label).fill(String(value))
  }
  await unlisted(page)
}

test('an NFT, an ERC-1155 id, a vault, checkpoints and a list add up, and the file recounts', async ({
  net,
  person,
}) => {
  const account = net.accounts[1]
  const nft = await net.deploy(PlainNft)
  await mined(nft.mint(account))
  const items = await net.deploy(PlainMultiToken)
  await mined(items.mint(account, 7, 3))
  await mined(items.mint(account, 8, 500))
  const asset = await net.deploy(PlainToken, 'Dollar', 'USD', 6)
  const vault = await net.deploy(PlainVault, asset.target)
  await mined(vault.give(account, 10n ** 10n))
  await mined(asset.mint(vault.target, 20_000_001n))
  const votes = await net.deploy(BlockVotesToken)
  await mined(votes.mint(net.accounts[9], tokens(300)))
  await mined(votes.getFunction('delegate')(account))

  const user = await person({ account })
  const { page } = user
  await user.go('/recount')
  await user.connect()
  const more = async () => {
    await fillSources(page, [
      ['balance', { Contract: nft.target, Multiplier: 1000 }],
      ['erc1155', { Contract: items.target, 'Token id': 7 }],
      ['erc4626', { Contract: vault.target }],
      ['delegated', { Contract: votes.target }],
      ['list', { Members: `member;weight\n${account.address};0,5\n${net.accounts[2].address};2` }],
    ])
    await expect(page.getByText('List of 2 addresses')).toBeVisible()
    await expectAccessibleAtAnyWidth(page, 'form')
  }
  await createPoll(user, { question: 'Five sources?', answers, more })
  await mined(items.mint(account, 7, 100))
  await expect(page.getByTestId('power-sources').locator('.number')).toHaveText(
    ['1,000', '3', '20', '300', '0.5'].map((part) => `${part} votes`),
  )
  await expectAccessibleAtAnyWidth(page, 'sources')
  await vote(page, 'Yes')
  await expectResult(page, [tokens(1323.5), 0])

  const downloading = page.waitForEvent('download')
  await page.getByRole('button', { name: 'Result file' }).click()
  const file = await (await downloading).path()
  await page.getByRole('link', { name: 'Start from a copy' }).click()
  await expect(page.getByLabel('Token id')).toHaveValue('7')
  await expect(page.getByLabel('Members')).toHaveValue(new RegExp(`${account.address},0.5`))
  await user.go('/recount')
  await page.getByLabel('Result file').setInputFiles(file)
  await expect(page.getByTestId('recount')).toContainText('agrees with the file')
  await expect(page.getByTestId('verified')).toContainText('give the same power')
})

test('a delegate of a token with getPriorVotes votes with what was delegated', async ({ net, person }) => {
  const account = net.accounts[2]
  const token = await net.deploy(PriorVotesToken)
  await mined(token.set(account, 0, 500))
  const user = await person({ account })
  await user.go('/recount')
  await user.connect()
  const more = (page: Page) => page.getByLabel('Count delegated votes').check()
  await createPoll(user, { question: 'Delegates?', answers, token: String(token.target), more })
  await expect(user.page.getByTestId('power')).toContainText('500')
  await vote(user.page, 'No')
  await expectResult(user.page, [0, 500])
})

test('a sum over two chains is exact, and unknown while one of them is down', async ({ net, person }) => {
  const account = net.accounts[3]
  const { chain: port } = await choosePorts('free')
  const dataDir = test.info().outputPath('chain')
  mkdirSync(dataDir, { recursive: true })
  const second = await startChain({ id: 31338, port, dataDir, isDisposable: () => true }, () => {})
  const provider = new JsonRpcProvider(`http://127.0.0.1:${port}`, 31338, { staticNetwork: true, cacheTimeout: -1 })
  provider.pollingInterval = 100
  let path: string
  try {
    net.config.chains.push({
      ...net.config.chains[0],
      id: 31338,
      name: 'Second chain',
      rpcs: [`http://127.0.0.1:${port}`],
      tokens: [],
    })
    const factory = new ContractFactory(PlainToken.abi, PlainToken.bytecode, new Wallet(account.privateKey, provider))
    const far = (await (await factory.deploy('Far', 'CLUB', 6)).waitForDeployment()) as Contract
    await mined(far.mint(account, 2_000_001n))
    const near = await deployToken(net, [account], tokens(5) + 1n)

    const user = await person({ account })
    await user.go('/recount')
    await user.connect()
    const more = (page: Page) =>
      fillSources(page, [
        ['balance', { Contract: near.at }],
        ['balance', { Chain: 31338, Contract: far.target }],
      ])
    path = (await createPoll(user, { question: 'Two chains?', answers, more })).url
    await vote(user.page, 'Yes')
    await expectResult(user.page, [7_000_001_000_000_000_001n, 0])

    // A source that could not be read is read again, with no reload.
    const other = await person({ account: net.accounts[4] })
    const parts = other.page.getByTestId('power-sources').locator('.number')
    let isCutOff = true
    await other.context.route(`http://127.0.0.1:${port}/`, (route) => (isCutOff ? route.abort() : route.continue()))
    await other.go(path)
    await other.connect()
    await expect(parts).toHaveText([/^0 /, 'Unknown'])
    isCutOff = false
    await expect(parts).toHaveText([/^0 /, /^0 /])
  } finally {
    provider.destroy()
    await second.stop()
  }
  const later = await person({ account })
  await later.go(path)
  await later.connect()
  await expect(later.page.getByTestId('power')).toContainText('Your voting power is unknown')
  await expectResult(later.page, [0, 0], { complete: false })
})
