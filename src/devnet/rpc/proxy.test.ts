import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest'
import { startDevnet } from '../index.ts'
import { callRpc, postRpc } from './call.ts'

const dataDir = mkdtempSync(join(tmpdir(), 'hustings-test-'))
const holder = '0x00000000000000000000000000000000000000Aa'
const hex = (number) => `0x${number.toString(16)}`
let devnet, rpc1, rpc2
/** The holder had nothing at this block, and has 5 wei since the next. */
let before

const ask = (method, ...params) => callRpc(rpc1, method, params)
const chain = (method, ...params) => callRpc(devnet.chainUrl, method, params)
const balances = (...accounts) => Promise.all(accounts.map((account) => ask('eth_getBalance', account, 'latest')))
const head = async () => Number(await chain('eth_blockNumber'))
const batch = (size) => Array.from({ length: size }, (_, id) => ({ jsonrpc: '2.0', id, method: 'eth_chainId' }))
const post = (body) => fetch(rpc1, { method: 'POST', body })

async function pay(to) {
  const [from] = await chain('eth_accounts')
  const hash = await chain('eth_sendTransaction', { from, to, value: '0x5' })
  return vi.waitUntil(() => chain('eth_getTransactionReceipt', hash), 60_000)
}

beforeAll(async () => {
  devnet = await startDevnet({ dataDir, only: ['rpc1', 'rpc2'] })
  ;[rpc1, rpc2] = devnet.config.chains[0].rpcs
  before = await chain('eth_getBlockByNumber', hex((await pay(holder)).blockNumber - 1), false)
})
afterEach(() => devnet.command('fault clear'))
afterAll(async () => {
  await devnet.stop()
  rmSync(dataDir, { recursive: true })
})

test('calls pass through with CORS, and are counted', async () => {
  const counted = devnet.rpcCalls()
  expect(await postRpc(rpc1, batch(3))).toMatchObject([{ id: 0, result: '0x7a69' }, { id: 1 }, { id: 2 }])
  await callRpc(rpc2, 'net_version')
  expect(devnet.rpcCalls() - counted).toBe(4)
  expect(devnet.rpcCalls({ rpc: 'rpc2', method: 'net_version' })).toBe(1)
  expect((await fetch(rpc1, { method: 'OPTIONS' })).headers.get('access-control-allow-origin')).toBe('*')
})

test('a malformed request is refused', async () => {
  expect((await post('{')).status).toBe(400)
  for (const body of ['null', '[]', '[1]', '{"method":5}'])
    expect((await (await post(body)).json()).error.code).toBe(-32600)
})

test('blocks come without transactions', async () => {
  const start = await head()
  await expect.poll(head).toBeGreaterThan(start)
})

test('limits on rate, batch, response and log range', async () => {
  await devnet.command('fault rpc1 batch-limit 2')
  expect(await postRpc(rpc1, batch(2))).toHaveLength(2)
  expect(await postRpc(rpc1, batch(3))).toMatchObject([{ error: { message: 'batch too large' } }])
  await devnet.command('fault rpc1 log-range 2')
  expect(await ask('eth_getLogs', { fromBlock: '0x0', toBlock: '0x1' })).toBeInstanceOf(Array)
  await expect(ask('eth_getLogs', { fromBlock: 'earliest' })).rejects.toThrow('maximum block range: 2')
  await devnet.command('fault rpc1 response-limit 100')
  expect(await ask('eth_chainId')).toBe('0x7a69')
  await expect(ask('eth_getCode', devnet.samples.factory, 'latest')).rejects.toThrow('response too large')
  await devnet.command('fault rpc1 rate-limit 0')
  expect((await post(JSON.stringify(batch(1)))).status).toBe(429)
  expect(await callRpc(rpc2, 'eth_chainId')).toBe('0x7a69')
})

test('the wrong chain has another id and no accounts', async () => {
  await devnet.command('fault rpc1 wrong-chain on')
  expect([await ask('eth_chainId'), await ask('eth_getBalance', holder, 'latest')]).toEqual(['0x539', '0x0'])
})

test('a pruned node has old headers and no old state', async () => {
  await devnet.command('fault rpc1 pruned on')
  for (const block of [before.number, { blockHash: before.hash }, { blockNumber: before.number }]) {
    await expect(ask('eth_getBalance', holder, block)).rejects.toThrow('missing trie node')
  }
  expect(await ask('eth_getBalance', holder, 'latest')).toBe('0x5')
  expect((await ask('eth_getBlockByNumber', before.number, false)).hash).toBe(before.hash)
})

test("a node that ignores the block tag gives today's state", async () => {
  expect(await ask('eth_getBalance', holder, before.number)).toBe('0x0')
  await devnet.command('fault rpc1 ignore-block-tag on')
  expect(await ask('eth_getBalance', holder, before.number)).toBe('0x5')
})

test('a node that is behind knows nothing of later blocks', async () => {
  await chain('anvil_mine', 200)
  const payee = '0x00000000000000000000000000000000000000Bb'
  const { blockNumber, blockHash, transactionHash } = await pay(payee)
  await devnet.command('fault rpc1 behind 150')
  expect(Number(await ask('eth_blockNumber'))).toBeLessThanOrEqual((await head()) - 150)
  expect(Number((await ask('eth_getBlockByNumber', 'latest', false)).number)).toBeLessThan(Number(blockNumber))
  expect(await ask('eth_getBlockByNumber', blockNumber, false)).toBeNull()
  expect(await ask('eth_getBlockByHash', blockHash, false)).toBeNull()
  expect(await ask('eth_getTransactionReceipt', transactionHash)).toBeNull()
  expect(await balances(payee, holder)).toEqual(['0x0', '0x5'])
  await expect(ask('eth_getBalance', payee, blockNumber)).rejects.toThrow('header not found')
})

test.each(['stall on', 'latency 100000'])('under "%s" a call waits while the other RPC works', async (fault) => {
  await devnet.command(`fault rpc1 ${fault}`)
  const counted = devnet.rpcCalls()
  let answered = false
  const answer = ask('eth_chainId').then(
    () => (answered = true),
    () => undefined,
  )
  await expect.poll(() => devnet.rpcCalls()).toBe(counted + 1)
  for (let count = 0; count < 10; count++) await callRpc(rpc2, 'eth_chainId')
  expect(answered).toBe(false)
  await devnet.command('fault clear')
  if (fault === 'stall on') expect(await answer).toBe(true)
})

test('a reorganisation replaces blocks and undoes their transactions', async () => {
  await chain('anvil_mine', 150)
  const payee = '0x00000000000000000000000000000000000000Cc'
  const { blockNumber, blockHash } = await pay(payee)
  await devnet.command('chain reorg 150')
  expect((await ask('eth_getBlockByNumber', blockNumber, false)).hash).not.toBe(blockHash)
  expect(await balances(payee, holder)).toEqual(['0x0', '0x5'])
})

test('the chain and its history survive a restart, and a reset deletes them', async () => {
  await devnet.command('service chain off')
  expect((await post(JSON.stringify(batch(1)))).status).toBe(502)
  const { samples } = devnet
  await devnet.stop()

  devnet = await startDevnet({ dataDir, only: ['chain'] })
  expect(devnet.samples).toEqual(samples)
  expect(await chain('eth_getBalance', holder, 'latest')).toBe('0x5')
  expect(await chain('eth_getBalance', holder, before.number)).toBe('0x0')
  await expect(devnet.command('chain reorg 150')).rejects.toThrow('not past its last start')
  await devnet.stop()

  devnet = await startDevnet({ dataDir, only: ['chain'], reset: true })
  expect(await chain('eth_getBalance', holder, 'latest')).toBe('0x0')
})

test('a resting chain mines a block before it answers', async () => {
  const resting = await startDevnet({ only: ['rpc1'], restAfterSeconds: 0 })
  try {
    const asleep = Number(await callRpc(resting.chainUrl, 'eth_blockNumber'))
    expect(Number(await callRpc(resting.config.chains[0].rpcs[0], 'eth_blockNumber'))).toBe(asleep + 1)
  } finally {
    await resting.stop()
  }
})
