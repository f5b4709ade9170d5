import { afterAll, beforeAll, expect, test } from 'vitest'
import { openBrowser } from '../../chain/testing/browser.ts'
import { account, CHAIN, useRpcs } from '../../chain/testing/network.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { actionKey } from '../rules/token-actions.ts'
import { sendTokenAction } from './send-token-action.ts'

let evm: Evm
beforeAll(async () => void (evm = await startEvm()))
afterAll(() => evm.stop())

test('an identical transfer is refused while the first is under way, and sent once that has settled', async () => {
  useRpcs([evm.url])
  const from = evm.wallets[1].address.toLowerCase()
  const contract = await evm.deploy(PlainToken, 'Plain', 'PLN', 0)
  await (await contract.mint(from, 10n)).wait()
  const token = { chainId: CHAIN, address: String(contract.target).toLowerCase(), decimals: 0, symbol: 'PLN' }
  const transfer = () => sendTokenAction(token, from, { kind: 'transfer', account: account(1), amount: 1n })
  const browser = openBrowser()
  const extension = browser.install({ privateKey: evm.wallets[1].privateKey, chainUrl: evm.url })
  await browser.load().connect('first')

  await evm.provider.send('evm_setAutomine', [false])
  const hold = extension.holdNext()
  const first = transfer()
  await hold.asked
  await expect(transfer()).rejects.toThrow('still under way')
  hold.release()
  await expect.poll(() => useTransactions().byKey(actionKey(token, from))?.status).toBe('pending')
  await expect(transfer()).rejects.toThrow('still under way')
  await evm.provider.send('anvil_mine', [1])
  await evm.provider.send('evm_setAutomine', [true])
  expect([(await first).status, (await transfer()).status]).toEqual(['confirmed', 'confirmed'])
  expect(await contract.balanceOf(account(1))).toBe(2n)
})
