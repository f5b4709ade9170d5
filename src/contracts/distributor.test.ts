import { id, ZeroAddress, type Contract } from 'ethers'
import { afterAll, beforeAll, expect, test } from 'vitest'
import * as OddToken from './generated/OddToken.ts'
import { startEvm, type Evm } from './testing/evm.ts'
import { createSpace, deployContracts, keyOf, mined, refusal } from './testing/spaces.ts'

const recipients = [keyOf(1).address, keyOf(2).address]
let evm: Evm
let distributor: Contract
beforeAll(async () => {
  evm = await startEvm()
  distributor = (await deployContracts(evm)).distributor
})
afterAll(() => evm.stop())

const balances = (token: Contract) => Promise.all(recipients.map((recipient) => token.balanceOf(recipient)))

async function approvedToken() {
  const { token } = await createSpace(evm)
  await mined(token.approve(distributor, 1000))
  return token
}

test('a batch sent twice into one block pays once', async () => {
  const token = await approvedToken()
  const nonce = await evm.wallets[0].getNonce()
  const send = (nonce: number) =>
    distributor.distribute(token, id('twice'), recipients, [1, 2], { nonce, gasLimit: 1e6 })
  await evm.provider.send('evm_setAutomine', [false])
  const pending = [await send(nonce), await send(nonce + 1)]
  await evm.provider.send('evm_mine', [])
  await evm.provider.send('evm_setAutomine', [true])
  const receipts = await Promise.all(pending.map(({ hash }) => evm.provider.getTransactionReceipt(hash)))
  expect(receipts.map((receipt) => receipt!.status)).toEqual([1, 0])
  expect(await balances(token)).toEqual([1n, 2n])
  expect([...(await distributor.sent(evm.wallets[0], [id('twice'), id('other')]))]).toEqual([true, false])
  expect(await refusal(distributor.distribute(token, id('twice'), recipients, [1, 2]))).toBe('AlreadySent')
})

test("a stranger can use neither a sender's ids nor their allowance", async () => {
  const token = await approvedToken()
  const stranger = distributor.connect(evm.wallets[1])
  expect(await refusal(stranger.distribute(token, id('mine'), recipients, [1, 2]))).toBe('ERC20InsufficientAllowance')
  await mined(stranger.distribute(token, id('mine'), recipients, [0, 0]))
  await mined(distributor.distribute(token, id('mine'), recipients, [1, 2]))
  expect(await balances(token)).toEqual([1n, 2n])
})

test('a refused batch pays nobody and keeps its id', async () => {
  const token = await approvedToken()
  const send = (...args: unknown[]) => distributor.distribute(args[0], id('refused'), ...args.slice(1))
  expect(await refusal(send(token, recipients, [1]))).toBe('BadLengths')
  expect(await refusal(send(token, [], []))).toBe('BadLengths')
  expect(await refusal(send(token, [recipients[0], ZeroAddress], [1, 2]))).toBe('ZeroRecipient')
  expect(await refusal(send(keyOf(3).address, recipients, [1, 2]))).toBe('SafeERC20FailedOperation')
  await expect(mined(send(token, recipients, [1, 1000], { gasLimit: 1e6 }))).rejects.toThrow('reverted')
  await mined(send(token, recipients, [1, 999]))
  expect(await balances(token)).toEqual([1n, 999n])
})

test('a token whose transfers return nothing is distributed', async () => {
  const token = await evm.deploy(OddToken)
  await mined(token.mint(evm.wallets[0], 3))
  await mined(token.approve(distributor, 3))
  await mined(distributor.distribute(token, id('odd'), recipients, [1, 2]))
  expect(await balances(token)).toEqual([1n, 2n])
})
