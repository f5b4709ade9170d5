import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { account, CHAIN, forward, scriptedRpc, useRpcs } from '../../chain/testing/network.ts'
import { readToken } from '../../chain/token/token.ts'
import { deployments } from '../../contracts/deployments.ts'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { tryPayments } from '../contracts/trial.ts'
import { distributor } from '../rules/dead-ends.ts'
import { compileStrictToken } from '../testing/strict-token.ts'
import { batchIds, batchTransaction, jobKey } from './job.ts'
import { previewList } from './list.ts'
import { readFinalSent } from './pay.ts'
import { planJob } from './plan.ts'
import { findRefusedRows } from './refusals.ts'

let evm: Evm
let artifact
let sender: string
const mined = async (sending) => (await sending).wait()
const listOf = (count) =>
  previewList(Array.from({ length: count }, (_, at) => ({ address: account(at + 1), amount: 100n, row: at + 1 })))

async function strictToken() {
  const contract = (await evm.deploy(artifact)).connect(evm.wallets[1])
  await mined(contract.mint(sender, 100_000n))
  return { contract, token: await readToken(CHAIN, String(contract.target)) }
}

beforeAll(async () => {
  evm = await startEvm()
  artifact = compileStrictToken()
  sender = evm.wallets[1].address.toLowerCase()
  const { address, to, data } = deployments.find(({ name }) => name === 'distributor')
  if ((await evm.provider.getCode(address)) === '0x') await mined(evm.wallets[0].sendTransaction({ to, data }))
})
beforeEach(() => useRpcs([evm.url]))
afterAll(() => evm.stop())

test('before any approval, a plan tells what the real payments then do', async () => {
  const { contract, token } = await strictToken()
  await mined(contract.setFees(5, 2))
  for (const barred of [7, 140]) await mined(contract.bar(account(barred), true))
  const list = listOf(150)
  const { refused } = await planJob(token, sender, list)
  expect(refused.map((position) => list.rowNumbers[position])).toEqual([7, 140])

  const { job, arrival, unpaid } = await planJob(token, sender, list, refused)
  expect([unpaid, arrival]).toEqual([148, { sent: 14_800n, arrives: 14_060n, costs: 15_096n }])
  await mined(contract.approve(distributor, 14_800n))
  for (const index of [0, 1]) await mined(evm.wallets[1].sendTransaction(batchTransaction(job, index)))
  expect([await contract.balanceOf(account(1)), await contract.balanceOf(sender)]).toEqual([95n, 100_000n - 15_096n])
  // The whole list, entered again, is known to have been sent.
  expect((await planJob(token, sender, list)).job.round).toBe(1)
})

test('a plain transfer is tried too: to oneself, and where the token returns false', async () => {
  const { contract, token } = await strictToken()
  await mined(contract.setFees(5, 0))
  await mined(contract.bar(account(1), true))
  const payments = [account(1), account(2), sender].map((address) => ({ address, amount: 100n }))
  expect(await tryPayments(token, sender, payments)).toEqual({ sent: 200n, arrives: 190n, costs: 200n, refused: [0] })
})

test('an RPC with little gas is asked for the rest, and one with no state overrides leaves the arrival unknown', async () => {
  const { token } = await strictToken()
  const changing = (change) =>
    scriptedRpc((call) => (call.method === 'eth_call' && call.params[2] ? change(call) : forward(evm.url, call)))
  const frugal = await changing((call) =>
    forward(evm.url, { ...call, params: call.params.with(0, { ...call.params[0], gas: '0x300000' }) }),
  )
  useRpcs([frugal.url])
  expect((await planJob(token, sender, listOf(40))).arrival).toEqual({ sent: 4000n, arrives: 4000n, costs: 4000n })
  expect(frugal.calls.filter(({ params }) => params[2]).length).toBeGreaterThan(1)

  for (const change of [
    (call) => forward(evm.url, { ...call, params: call.params.slice(0, 2) }),
    () => ({ error: { code: -32602, message: 'too many arguments, want at most 2' } }),
    () => ({ result: '0x1234' }),
  ]) {
    useRpcs([(await changing(change)).url])
    expect(await planJob(token, sender, listOf(2))).toMatchObject({ arrival: 'unknown', refused: [], unpaid: 2 })
  }
})

test('a refused batch is searched for its rows, and no row is blamed when all fail', async () => {
  const { contract, token } = await strictToken()
  const job = { ...listOf(130), token, sender, round: 0 }
  expect(await findRefusedRows(job, 1)).toEqual([])
  await mined(contract.approve(distributor, 13_000n))
  for (const barred of [101, 117, 130]) await mined(contract.bar(account(barred), true))
  expect([await findRefusedRows(job, 0), await findRefusedRows(job, 1)]).toEqual([[], [100, 116, 129]])
})

test('a batch is not called unpaid while a record says that it may be mined, whatever the nonce says', async () => {
  const { contract, token } = await strictToken()
  const job = { ...listOf(101), token, sender, round: 0 }
  const unmined = [{ key: 'hidden', hiddenFrom: jobKey(token, sender), subject: batchIds(job)[1] }]
  await expect(readFinalSent(job, unmined)).rejects.toThrow('still under way')
  await mined(contract.approve(distributor, 100n))
  await mined(evm.wallets[1].sendTransaction(batchTransaction(job, 1)))
  expect(await readFinalSent(job, unmined)).toEqual([false, true])
})

test('a name keeps the joiners that it needs, and the chain’s own symbol is kept for the wallet', async () => {
  const read = async (...args) => readToken(CHAIN, String((await evm.deploy(PlainToken, ...args, 0)).target))
  const [name, symbol] = ['رأی\u200cگیری', '👩\u200d🌾']
  expect(await read(name, symbol)).toMatchObject({ name, symbol })
  expect(await read('Fake', 'US\u200dDC')).toMatchObject({ symbol: 'USDC', chainSymbol: 'US\u200dDC' })
})
