import { readFile } from 'node:fs/promises'
import { Contract, keccak256, namehash, ZeroAddress } from 'ethers'
import { factories } from '../src/contracts/factories.ts'
import * as PlainToken from '../src/contracts/generated/PlainToken.ts'
import * as SpaceFactory from '../src/contracts/generated/SpaceFactory.ts'
import * as TinyEns from '../src/contracts/generated/TinyEns.ts'
import { deployContracts } from '../src/contracts/testing/spaces.ts'
import { compileStrictToken } from '../src/tokens/testing/strict-token.ts'
import { expectAccessible } from './support/accessible.ts'
import { expect, testOn } from './support/test.ts'
import { balancesOf, button, expectAlert, expectHolding, expectTransaction, fill } from './support/tokens.ts'
import { listField, makeToken, order, prompts, spaceOf, strangers } from './support/tokens.ts'

const test = testOn()

test('real lists are read, refused or asked about', async ({ net, person }) => {
  const alice = await net.newAccount(1)
  const [ann, bob, carol, other] = strangers(4, 'real')
  const token = await net.deploy(PlainToken, 'رأی\u200cگیری 👩\u200d🌾', 'CLUB', 2)
  await (await token.mint(alice.address, 10 ** 9)).wait()
  const ens = await net.deploy(TinyEns)
  await (await ens.setAddr(namehash('bob.eth'), bob)).wait()
  const json = { ...net.config, chains: [{ ...net.config.chains[0], ens: ens.target }] }
  const a = await person({
    account: alice,
    viewport: { width: 360, height: 800 },
    prepare: (context) => context.route('**/config.json', (route) => route.fulfill({ json })),
  })
  const { page } = a
  await a.go(`${spaceOf(token)}/distribute`)
  await a.connect()
  expect(await page.getByRole('link', { name: /👩/ }).textContent()).toBe('رأی\u200cگیری 👩\u200d🌾')
  const enter = (text: string) => page.getByLabel(listField).fill(text)
  const expectTotal = (text: string) => expect(page.getByTestId('total')).toHaveText(`${text} CLUB`)

  const safe = 'token_type,token_address,receiver,amount,id\n'
  for (const [text, message] of [
    [
      `${safe}erc20,${token.target},${ann},100,\nerc20,${other},${bob},2500,\nnative,,${carol},0.5,`,
      /Row 3: .*another token/,
    ],
    [`address,amount,currency\n${ann},1,USDC`, /Row 2: .*another token/],
    [`eth:${ann} 5`, /Row 1: .*another chain/],
    [`${ann},1\nnobody.eth,2`, /Row 2: .*has no address/],
  ] as const) {
    await enter(text)
    await expectAlert(page, message)
  }
  for (const [text, total] of [
    [`${ann}，50`, '50'],
    [`eip155:31337:${ann},7`, '7'],
    [`"HolderAddress","Balance"\n"${ann}","4.2E+6"\n"${bob}","2500.75"`, '4,202,500.75'],
    [`${ann} 100 CLUB\nBob.eth 20 CLUB`, '120'],
  ]) {
    await enter(text)
    await expectTotal(total)
  }
  await expect(page.getByRole('row').last()).toContainText(new RegExp(`Bob\\.eth.*${bob.slice(0, 6)}`))

  await enter(`${ann}\n${bob}\n${carol}`)
  await fill(page, { 'Amount for everyone': '2,5' })
  await expectTotal('7.5')
  await expectAccessible(page)

  await enter(`${ann} 12.345\nbob.eth 1`)
  await page.getByLabel('the mark groups thousands').check()
  await expectTotal('12,346')
  await page.getByLabel('the mark starts the decimals').check()
  await expect(page.getByTestId('rounding')).toHaveText('That changes 1 row, and pays 0.005 CLUB less in all.')
  await expect(page.getByTestId('total')).toBeHidden()
  await page.getByLabel('Round down to 2 decimals').check()
  await expectTotal('13.34')
  await expect(page.getByTestId('cost')).toContainText('Network fee')
  await expectAccessible(page)
  await button(page, 'Send 2 payments').click()
  await expect(page.getByRole('heading', { name: 'Everyone is paid' })).toBeVisible()
  expect(await balancesOf(token, [ann, bob])).toEqual([1234n, 100n])

  await a.go(spaceOf(token))
  await order(page, 'Send', { Recipient: `eth:${carol}`, Amount: '1' })
  await expectAlert(page, 'is on another chain')
  await fill(page, { Recipient: `eip155:31337:${carol}` })
  await button(page, 'Confirm').click()
  await expect.poll(() => token.balanceOf(carol)).toBe(100n)
})

test('a token’s fee is told before paying, and barred rows are named and left out', async ({ net, person }) => {
  const alice = await net.newAccount(1)
  const members = strangers(5, 'fee')
  const token = await net.deploy(compileStrictToken())
  await (await token.mint(alice.address, 10 ** 9)).wait()
  await (await token.setFees(5, 0)).wait()
  await (await token.bar(members[1], true)).wait()
  const a = await person({ account: alice })
  const { page } = a
  await a.go(spaceOf(token))
  await a.connect()
  await button(page, 'Send').click()
  await fill(page, { Recipient: members[0], Amount: '20' })
  await expect(page.getByTestId('arrival')).toContainText(/Of 20 STRICT\s*, 19 STRICT\s+will arrive/)
  await button(page, 'Close').click()

  await page.getByRole('link', { name: 'Hand out' }).click()
  await page.getByLabel(listField).fill(`address,amount\n${members.map((address) => `${address},100`).join('\n')}`)
  await expect(page.getByTestId('refused')).toContainText(`row 3 (${members[1].slice(0, 6)}`)
  await expectAccessible(page)
  await button(page, 'Go on without it').click()
  await expect(button(page, 'Send 4 payments')).toBeEnabled()
  await expect(page.getByTestId('arrival')).toContainText(/Of 400 STRICT\s*, 380 STRICT\s+will arrive/)
  expect(prompts(a)).toBe(0)

  await (await token.bar(members[3], true)).wait()
  await button(page, 'Send 4 payments').click()
  await expectAlert(page, `It refuses row 5 (${members[3].slice(0, 6)}`)
  await button(page, 'Go on without it').click()
  await expect(page.getByRole('heading', { name: 'Everyone else is paid' })).toBeVisible()
  await page.reload()
  await expect(page.getByTestId('arrival')).toContainText(/Of 300 STRICT\s*, 285 STRICT\s+arrived/)
  await expect(page.getByTestId('left-out')).toContainText(/row 3 .*row 5/)
  await expectAccessible(page)
  expect(await balancesOf(token, members)).toEqual([95n, 0n, 95n, 0n, 95n].map((whole) => whole * 10n ** 6n))
  const [saved] = await Promise.all([page.waitForEvent('download'), button(page, 'Download unpaid rows').click()])
  expect((await readFile(await saved.path(), 'utf8')).match(/0x\w+/g)).toEqual([members[1], members[3]])
})

test('a privately relayed batch is never offered as unpaid, even once it is dismissed', async ({ net, person }) => {
  const alice = await net.newAccount(1)
  const token = await makeToken(net, alice, 100)
  const members = strangers(2, 'private')
  const a = await person({ account: alice })
  const { page } = a
  const handle = a.wallet.handle.bind(a.wallet)
  let signed: string
  a.wallet.handle = async (origin, method, params) => {
    if (method !== 'eth_sendTransaction' || prompts(a) === 0) return handle(origin, method, params)
    const [{ to, data, gas }] = params as [{ to: string; data: string; gas: string }]
    signed = await alice.signTransaction(await alice.populateTransaction({ to, data, gasLimit: gas }))
    return keccak256(signed)
  }
  await a.go(`${spaceOf(token)}/distribute`)
  await a.connect()
  await page.getByLabel(listField).fill(members.map((address) => `${address},3`).join('\n'))
  await button(page, 'Send 2 payments').click()
  await expect(page.getByTestId('transaction')).toContainText('Batch 1 of 1')
  await expectTransaction(page, 'pending')
  await button(page, 'Stop following it').click()
  await page.reload()
  await button(page, 'Download unpaid rows').click()
  await expectAlert(page, 'may pay some of these rows')
  await net.provider.broadcastTransaction(signed!)
  await expect(page.getByRole('heading', { name: 'Everyone is paid' })).toBeVisible()
  expect(await balancesOf(token, members)).toEqual([3n, 3n])
})

for (const { version, address } of factories) {
  test(`a founder cannot lock a version ${version} treasury, and can give up minting`, async ({ net, person }) => {
    const alice = await net.newAccount(1)
    await deployContracts({ provider: net.provider, wallets: net.accounts }, version)
    const factory = new Contract(address, SpaceFactory.abi, alice)
    await (await factory.createSpace(['Points', 'PTS', 0, 1000, true, 0], [600, 60, 400, 10])).wait()
    const [[{ token: made, governor }]] = await factory.spacesOf(alice.address, 0, 1)
    const token = new Contract(made, ['function owner() view returns (address)'], net.provider)
    const a = await person({ account: alice })
    const { page } = a
    await a.go('/spaces')
    await a.connect()
    await page.getByRole('region', { name: 'Made by you' }).getByTestId('space-card').click()
    await order(page, 'Send', { Recipient: governor, Amount: '1000' })
    await expectAlert(page, 'Nobody could ever propose again')
    await expectAccessible(page)
    await button(page, 'Close').click()

    await page.getByRole('link', { name: 'Hand out' }).click()
    await page.getByLabel(listField).fill(`${governor},600\n${governor},400`)
    await expectAlert(page, 'Nobody could ever propose again')
    await expect(button(page, 'Send 2 payments')).toBeDisabled()
    // Version 2 lowers its threshold to fit what holders have left.
    await page.getByLabel(listField).fill(`${governor},995\n${strangers(1, 'lock')},1`)
    await expect(page.getByRole('row').nth(1)).toContainText('995')
    await expect(button(page, 'Send 2 payments')).toBeEnabled({ enabled: version > 1 })
    expect(prompts(a)).toBe(0)

    await a.go(spaceOf(token))
    await order(page, 'Send', { Recipient: governor, Amount: '990' })
    await expectHolding(page, '10 PTS')
    await order(page, 'Burn', { Amount: '10' })
    await expectAlert(page, 'Nobody could ever propose again')
    await button(page, 'Close').click()

    const [action, minter, owner] =
      version === 1
        ? ['Renounce minting', 'Nobody', ZeroAddress]
        : ['Give minting to the treasury', 'The treasury', governor]
    await order(page, action)
    await expect(page.getByRole('region', { name: 'About the token' })).toContainText(minter)
    await expect(button(page, 'Mint')).toBeHidden()
    expect(await token.owner()).toBe(owner)
  })
}
