import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseEther, toQuantity, Wallet } from 'ethers'
import * as fc from 'fast-check'
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest'
import { account, CHAIN, forward, scriptedRpc, useRpcs } from '../../chain/testing/network.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { finalStretchMs, isRoundDue } from './commit-timing.ts'
import { readLedger, saveLedger } from './ledger.ts'
import { Payer, replaceAfterMs } from './payer.ts'

const funds = parseEther('1')
let evm, wallet, state, call

beforeAll(async () => void (evm = await startEvm(['--no-mining'])))
afterAll(() => evm.stop())
beforeEach(async () => {
  useRpcs([evm.url])
  state = mkdtempSync(join(tmpdir(), 'hustings-test-'))
  wallet = new Wallet(Wallet.createRandom().privateKey)
  call = { from: wallet.address, to: account(1), data: '0x01' }
  await evm.provider.send('anvil_setBalance', [wallet.address, toQuantity(funds)])
})
afterEach(() => {
  vi.useRealTimers()
  rmSync(state, { recursive: true })
})

/** A payer that knows only what is on disk, as after a crash. */
async function restart(budget = funds, save = (ledger) => saveLedger(state, CHAIN, ledger)) {
  return new Payer({ chainId: CHAIN, wallet, budget, ledger: await readLedger(state, CHAIN), save })
}
const mine = () => evm.provider.send('evm_mine', [])
const paid = async () => funds - (await evm.provider.getBalance(wallet.address))
const sentCount = () => evm.provider.getTransactionCount(wallet.address, 'pending')
const wait = () => vi.setSystemTime(Date.now() + replaceAfterMs)

test('with a restart between every two steps, it books exactly what it paid and stops within the budget', async () => {
  const budget = parseEther('0.0004')
  let outcome
  while ('hash' in (outcome = await (await restart(budget)).send(call))) {
    await mine()
    expect(await (await restart(budget)).settle()).toMatchObject({ hash: outcome.hash, succeeded: true })
  }
  expect(outcome).toEqual({ exceeds: 'budget' })
  expect(await sentCount()).toBeGreaterThan(1)
  expect(await paid()).toBeLessThanOrEqual(budget)
  expect((await restart(budget)).budgetLeft).toBe(budget - (await paid()))
})

test('nothing leaves that is not on disk, or that the account cannot pay for', async () => {
  await expect((await restart(funds, () => Promise.reject(new Error('Full')))).send(call)).rejects.toThrow('Full')
  await evm.provider.send('anvil_setBalance', [wallet.address, '0x1'])
  expect(await (await restart()).send(call)).toEqual({ exceeds: 'balance' })
  expect(await sentCount()).toBe(0)
})

test('a transaction that was saved and never reached the chain is sent after a restart, once', async () => {
  const deaf = await scriptedRpc((one) =>
    one.method === 'eth_sendRawTransaction' ? { status: 503 } : forward(evm.url, one),
  )
  useRpcs([deaf.url])
  await expect((await restart()).send(call)).rejects.toThrow('down')
  useRpcs([evm.url])
  const payer = await restart()
  expect([payer.isWaiting, await payer.settle(), await payer.settle()]).toEqual([true, undefined, undefined])
  await mine()
  expect([(await payer.settle()).fee, await sentCount()]).toEqual([await paid(), 1])
})

test('a transaction that is stuck is replaced by a dearer one, and only one is paid for', async () => {
  const payer = await restart()
  const first = await payer.send(call)
  wait()
  expect(payer.isWaiting).toBe(false)
  const second = await payer.send(call)
  expect(second.hash).not.toBe(first.hash)
  await mine()
  expect(await payer.settle()).toEqual({ hash: second.hash, succeeded: true, fee: await paid() })
  expect(await sentCount()).toBe(1)
})

test('an RPC that hides the receipt cannot make a transaction free', async () => {
  const blind = await scriptedRpc((one) =>
    one.method === 'eth_getTransactionReceipt' ? { result: null } : forward(evm.url, one),
  )
  useRpcs([blind.url])
  const payer = await restart()
  await payer.send(call)
  await mine()
  wait()
  await payer.settle()
  expect(funds - payer.budgetLeft).toBeGreaterThanOrEqual(await paid())
  expect((await readLedger(state, CHAIN)).pending).toBeUndefined()
})

test('a reorganisation that undoes two transactions does not leave it waiting behind an unused nonce', async () => {
  const payer = await restart()
  const beforeBoth = await evm.provider.send('evm_snapshot', [])
  await payer.send(call)
  await mine()
  await payer.settle()
  await payer.send(call)
  await mine()
  await evm.provider.send('evm_revert', [beforeBoth])
  await payer.settle()
  wait()
  await payer.settle()

  const next = await payer.send({ ...call, data: '0x02' })
  await mine()
  expect(await payer.settle()).toMatchObject({ hash: next.hash, succeeded: true })
  expect(funds - payer.budgetLeft).toBeGreaterThanOrEqual(await paid())
})

test('a damaged ledger stops the keeper, and does not renew the budget', async () => {
  writeFileSync(join(state, `fees-${CHAIN}.json`), '{"spent":')
  await expect(restart()).rejects.toThrow('cannot be read')
})

test('rounds begin with the window, are few, and miss no ballot that comes before the deadline', async () => {
  const windows = fc.integer({ min: 1000, max: 86_400_000 })
  const property = fc.property(
    windows,
    fc.array(fc.integer({ min: 0, max: 3 * 86_400_000 }), { size: 'large' }),
    (windowMs, looks) => {
      const rounds: number[] = []
      for (const leftMs of looks.sort((a, b) => b - a)) {
        const due = isRoundDue({ leftMs, windowMs, lastRoundLeftMs: rounds.at(-1) })
        if (leftMs <= finalStretchMs) expect(due).toBe(true)
        else if (rounds.length === 0) expect(due).toBe(leftMs <= windowMs)
        if (due) rounds.push(leftMs)
      }
      expect(rounds.filter((leftMs) => leftMs > finalStretchMs).length).toBeLessThanOrEqual(9)
    },
  )
  await fc.assert(property, { seed: 14 })
  expect(isRoundDue({ leftMs: 86_400_000, windowMs: 3_600_000, lastRoundLeftMs: 5000 })).toBe(true)
})
