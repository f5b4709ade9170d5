import { toQuantity } from 'ethers'
import { createPinia, disposePinia, getActivePinia, setActivePinia } from 'pinia'
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { RevertError } from '../rpc/client.ts'
import { openBrowser } from '../testing/browser.ts'
import { account, CHAIN, forward, scriptedRpc, useRpcs } from '../testing/network.ts'
import { chooseGasLimit } from './gas.ts'
import { estimateCost, hasPending, useTransactions } from './store.ts'

let evm: Evm
let mint: { from: string; to: string; data: string }
let overspend: typeof mint
const automine = (on: boolean) => evm.provider.send('evm_setAutomine', [on])
const mine = (blocks = 1) => evm.provider.send('anvil_mine', [blocks])
const send = (tx: object = mint) =>
  useTransactions().send({ key: 'mint', label: 'Mint', chainId: CHAIN, tx: { ...mint, ...tx } })
const reach = (status: string) => expect.poll(() => useTransactions().byKey('mint')?.status).toBe(status)

const prompts = (extension) => extension.requests.filter(({ method }) => method === 'eth_sendTransaction').length
const nextNonce = async () => Number(await evm.provider.send('eth_getTransactionCount', [mint.from, 'pending']))

async function open() {
  const browser = openBrowser()
  const extension = browser.install({ privateKey: evm.wallets[1].privateKey, chainUrl: evm.url })
  await browser.load().connect('first')
  return { browser, extension }
}

beforeAll(async () => {
  evm = await startEvm()
  const token = await evm.deploy(PlainToken, 'Plain', 'PLN', 18)
  const call = (name, ...args) => ({
    from: evm.wallets[1].address.toLowerCase(),
    to: String(token.target).toLowerCase(),
    data: token.interface.encodeFunctionData(name, args),
  })
  mint = call('mint', account(1), 1n)
  overspend = call('transfer', account(1), 1n)
})
beforeEach(() => useRpcs([evm.url]))
afterEach(() => automine(true))
afterAll(() => evm.stop())

test('estimates a cost, or gives the revert', async () => {
  const { gas, fee } = await estimateCost(CHAIN, mint)
  expect(gas).toBeGreaterThan(21_000n)
  expect(fee).toBe(gas * BigInt(await evm.provider.send('eth_gasPrice', [])))
  await expect(estimateCost(CHAIN, overspend)).rejects.toSatisfy((e) => e instanceof RevertError && e.data.length > 10)
})

test('gives the wallet a gas limit above the estimate and within the cap, and no call that would fail', async () => {
  const { extension } = await open()
  const limits = () =>
    extension.requests
      .filter(({ method }) => method === 'eth_sendTransaction')
      .map(({ params }) => BigInt(params[0].gas))
  const { gas } = await estimateCost(CHAIN, mint)
  await send()
  await useTransactions().send({ key: 'mint', label: 'Mint', chainId: CHAIN, tx: mint, spareSlots: 10_000 })
  await expect(send(overspend)).rejects.toThrow(RevertError)
  expect(limits()).toEqual([gas + 90_000n, 16_777_216n])
})

test('a double click sends once, and the logs survive a reload until dismissed', async () => {
  const { browser, extension } = await open()
  const [record, again] = await Promise.all([send(), send()])
  expect(record).toMatchObject({ status: 'confirmed', logs: [{ address: mint.to }] })
  expect(again).toBe(record)
  expect(prompts(extension)).toBe(1)
  browser.load()
  expect(await useTransactions().settled('mint')).toEqual(record)
  useTransactions().dismiss('mint')
  browser.load()
  expect(useTransactions().records).toEqual([])
})

test('tells a revert, a refusal and a failure of the wallet apart', async () => {
  const { extension } = await open()
  expect((await send({ ...overspend, gas: 100_000n })).status).toBe('reverted')
  extension.rejectNext()
  expect((await send()).status).toBe('cancelled')
  await expect(send({ from: account(9) })).rejects.toThrow('changed account')
  expect(useTransactions().byKey('mint')).toBeUndefined()
})

test.each([
  ['the same call is the transaction, sped up', () => mint, 'confirmed'],
  ['another call cancels it', () => ({ to: mint.from }), 'cancelled'],
])('after a reload, a replacement with %s', async (_, replacement, status) => {
  const { browser } = await open()
  await automine(false)
  void send()
  await expect.poll(() => useTransactions().byKey('mint')?.nonceSeen).toBe(true)
  const { nonce } = useTransactions().byKey('mint')!
  browser.load()
  const fees = { maxFeePerGas: 10n ** 11n, maxPriorityFeePerGas: 10n ** 11n }
  await evm.provider.send('anvil_dropAllTransactions', [])
  await mine(40)
  const { hash } = await evm.wallets[1].sendTransaction({ ...replacement(), nonce, ...fees })
  await mine(40)
  expect(await useTransactions().settled('mint')).toMatchObject({ status, hash })
})

test('a prompt that outlives its page is found by nonce, even with no old state', async () => {
  const { browser, extension } = await open()
  const hold = extension.holdNext()
  void send()
  await hold.asked
  browser.load()
  await mine(30)
  const block = (await evm.provider.getBlockNumber()) + 1
  hold.release()
  await expect.poll(() => evm.provider.getBlockNumber()).toBe(block)
  await mine(3)
  const pruned = await scriptedRpc((call) =>
    call.method === 'eth_getTransactionCount' && Number(call.params[1]) < block + 3
      ? { error: { code: -32000, message: 'missing trie node' } }
      : forward(evm.url, call),
  )
  useRpcs([pruned.url])
  expect(await useTransactions().settled('mint')).toMatchObject({ status: 'confirmed', block })
})

test('a prompt that outlived its page and was never answered ends as cancelled', async () => {
  const { browser, extension } = await open()
  const hold = extension.holdNext()
  void send()
  await hold.asked
  browser.load()
  vi.setSystemTime(Date.now() + 2 * 3600_000)
  onTestFinished(() => void vi.useRealTimers())
  expect((await useTransactions().settled('mint'))?.status).toBe('cancelled')
})

test('a prompt that was confirmed after a reload is joined, and not sent again', async () => {
  const { browser, extension } = await open()
  await automine(false)
  const nonce = await nextNonce()
  const hold = extension.holdNext()
  void send()
  await hold.asked
  await browser.load().connect('first')
  hold.release()
  await expect.poll(nextNonce).toBe(nonce + 1)
  const again = send()
  await expect(send({ data: '0x' })).rejects.toThrow('still under way')
  await mine()
  expect(await again).toMatchObject({ status: 'confirmed', nonce })
  expect([prompts(extension), await nextNonce()]).toEqual([1, nonce + 1])
})

test('a prompt that was refused after a reload can be asked for again, and a double click asks once', async () => {
  const { browser, extension } = await open()
  const hold = extension.holdNext()
  void send()
  await hold.asked
  await browser.load().connect('first')
  hold.reject()
  const [record, again] = await Promise.all([send(), send()])
  expect(record.status).toBe('confirmed')
  expect(again).toBe(record)
  expect(prompts(extension)).toBe(2)
})

test('another call at a nonce that was only guessed does not cancel a transaction', async () => {
  const { extension } = await open()
  const nonce = await nextNonce()
  let hidden = true
  const blind = await scriptedRpc((call) =>
    hidden && /^eth_getTransaction(ByHash|Receipt)$/.test(call.method) ? { result: null } : forward(evm.url, call),
  )
  useRpcs([blind.url])
  const hold = extension.holdNext()
  const sending = send()
  await hold.asked
  await (await evm.wallets[1].sendTransaction({ to: mint.from, nonce })).wait()
  hold.release()
  await expect.poll(() => useTransactions().byKey('mint')).toMatchObject({ status: 'pending', maybeReplaced: true })
  const { hash } = useTransactions().byKey('mint')!
  hidden = false
  expect(await sending).toMatchObject({ status: 'confirmed', hash })
})

test('an RPC outage leaves a transaction pending, and it settles afterwards', async () => {
  await open()
  await automine(false)
  const sending = send()
  await reach('pending')
  const down = await scriptedRpc(() => ({ status: 502 }))
  useRpcs([down.url])
  await expect.poll(() => down.calls.length).toBeGreaterThan(1)
  await expect(send(overspend)).rejects.toThrow('still under way')
  await mine()
  useRpcs([evm.url])
  expect((await sending).status).toBe('confirmed')
})

test('under EIP-8037 the margin covers three new slots, and may pass the cap up to the block’s limit', async () => {
  const slot = 97_920n
  let estimate = 100_000n
  let measures = true
  const repriced = await scriptedRpc((call) => {
    if (call.method !== 'eth_estimateGas') return forward(evm.url, call)
    const [{ to, data }] = call.params
    if (to) return { result: toQuantity(estimate) }
    if (!measures) return { error: { code: -32000, message: 'contract creation is not allowed' } }
    return { result: toQuantity(220_000n + (data.startsWith('0x6001') ? slot + 2800n : 0n)) }
  })
  useRpcs([repriced.url])
  expect(await chooseGasLimit(CHAIN, mint)).toBeGreaterThan(estimate + 3n * (slot + 10_000n))
  estimate = 16_000_000n
  expect(await chooseGasLimit(CHAIN, mint, 50)).toBeGreaterThan(estimate + 50n * slot)
  expect(await chooseGasLimit(CHAIN, mint, 10 ** 6)).toBe((await evm.provider.getBlock('latest')).gasLimit)
  measures = false
  expect(await chooseGasLimit(CHAIN, mint, 50)).toBe(2n ** 24n)
  expect(await chooseGasLimit(CHAIN, mint)).toBeGreaterThan(estimate + 3n * slot)
})

describe('with a wallet that relays privately', () => {
  const unmined = () => useTransactions().unmined(CHAIN, mint.from)
  const transfer = () =>
    useTransactions().send({ key: 'mint', label: 'Mint', chainId: CHAIN, tx: mint, repeatable: true })

  async function openPrivately() {
    const opened = await open()
    await automine(false)
    const blind = await scriptedRpc((call) => {
      if (call.method === 'eth_getTransactionByHash') return { result: null }
      return forward(evm.url, { ...call, params: call.params.map((one) => (one === 'pending' ? 'latest' : one)) })
    })
    useRpcs([blind.url])
    return opened
  }

  test('a dismissed transaction is known as unmined, over a reload, until it is mined', async () => {
    const { browser } = await openPrivately()
    void send()
    await reach('pending')
    useTransactions().dismiss('mint')
    browser.load()
    expect([await hasPending(CHAIN, mint.from), useTransactions().byKey('mint')]).toEqual([false, undefined])
    expect(unmined()).toMatchObject([{ hiddenFrom: 'mint', status: 'pending' }])
    await mine()
    await expect.poll(unmined).toEqual([])
    expect(useTransactions().records).toEqual([])
  })

  test('a payment that was confirmed after a reload is not asked for again, even behind an unseen one', async () => {
    const { browser, extension } = await openPrivately()
    const nonce = await nextNonce()
    await evm.wallets[1].sendTransaction({ to: mint.from, nonce })
    const hold = extension.holdNext()
    void transfer()
    await hold.asked
    await browser.load().connect('first')
    hold.release()
    await expect.poll(nextNonce).toBe(nonce + 2)
    await expect(transfer()).rejects.toThrow('may have been confirmed')
    await mine()
    expect(await useTransactions().settled('mint')).toMatchObject({ status: 'confirmed', nonce: nonce + 1 })
    expect(prompts(extension)).toBe(1)
  })

  test('a payment from another tab is not asked for again', async () => {
    const { extension } = await openPrivately()
    const otherTab = createPinia()
    onTestFinished(() => disposePinia(otherTab))
    const here = getActivePinia()
    const there = useTransactions(otherTab)
    setActivePinia(here)
    void transfer()
    await reach('pending')
    await expect(there.send({ key: 'mint', label: '', chainId: CHAIN, tx: mint, repeatable: true })).rejects.toThrow(
      'still under way',
    )
    await mine()
    expect([(await there.settled('mint'))?.status, prompts(extension)]).toEqual(['confirmed', 1])
  })
})

test('damaged records are dropped', () => {
  const browser = openBrowser()
  for (const [i, text] of ['{', 'null', '{"key":"a"}'].entries())
    browser.stored.set(`hustings.transaction.v1.${i}`, text)
  browser.load()
  expect([useTransactions().records, browser.stored.size]).toEqual([[], 0])
})
