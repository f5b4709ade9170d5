import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseCount } from './parse.ts'
import { readPower } from '../power/power.ts'
import { classifyRpcError } from './errors.ts'
import { RevertError, AllRpcsFailedError, rpcRequest } from './client.ts'
import { checkSnapshot } from '../power/snapshot.ts'
import { account, CHAIN, scriptedRpc, useRpcs, type Reply } from '../testing/network.ts'

const node = (reply: () => Reply) =>
  scriptedRpc(({ method }) => (method === 'eth_chainId' ? { result: '0x7a69' } : reply()))
const head = () => rpcRequest(CHAIN, 'eth_blockNumber', [], parseCount)

test('checks the chain of a URL once', async () => {
  const rpc = await node(() => ({ result: '0x5' }))
  useRpcs([rpc.url])
  expect([...(await Promise.all([head(), head()])), await head()]).toEqual([5, 5, 5])
  expect(rpc.calls.filter(({ method }) => method === 'eth_chainId')).toHaveLength(1)
})

test.each<[string, Reply, RegExp]>([
  ['is down', { status: 502, body: '<html>' }, /down/],
  ['sends no JSON', { body: 'hello' }, /makes no sense/],
  ['sends what the parser refuses', { result: 'five' }, /makes no sense/],
  ['wants a key', { status: 401, body: '' }, /refused.*401/],
])('an RPC that %s gives way to the next, and alone is named as the cause', async (_, reply, cause) => {
  const [bad, good] = [await node(() => reply), await node(() => ({ result: '0x5' }))]
  useRpcs([bad.url, good.url])
  expect(await head()).toBe(5)
  useRpcs([bad.url])
  await expect(head()).rejects.toThrow(cause)
})

test('a failing RPC is asked last for a while', async () => {
  const [bad, good] = [await node(() => ({ status: 502 })), await node(() => ({ result: '0x5' }))]
  useRpcs([bad.url, good.url])
  await head()
  bad.calls.length = 0
  await head()
  expect(bad.calls).toEqual([])
})

test('an RPC on another chain is asked nothing else', async () => {
  const rpc = await scriptedRpc(() => ({ result: '0x1' }))
  useRpcs([rpc.url])
  await expect(head()).rejects.toThrow('wrong chain')
  expect(rpc.calls.map(({ method }) => method)).toEqual(['eth_chainId'])
})

test('waits out a short rate limit, and names a lasting one', async () => {
  const replies: Reply[] = [{ status: 429 }, { error: { code: -32005, message: 'slow down' } }, { result: '0x5' }]
  useRpcs([(await node(() => replies.shift() ?? { status: 429 })).url])
  expect(await head()).toBe(5)
  await expect(head()).rejects.toThrow('rate-limited')
})

test('a revert keeps its data and is not retried', async () => {
  const first = await node(() => ({ error: { code: 3, message: 'execution reverted: closed', data: '0x1234' } }))
  const second = await node(() => ({ result: '0x5' }))
  useRpcs([first.url, second.url])
  const error = await head().catch((error) => error)
  expect(error).toBeInstanceOf(RevertError)
  expect([error.data, error.message, second.calls]).toEqual(['0x1234', 'The contract refused: closed', []])
})

test('a chain with no RPC is an unknown chain', async () => {
  await expect(rpcRequest(999, 'eth_blockNumber', [])).rejects.toSatisfy(
    (error) => error instanceof AllRpcsFailedError && /chain 999.*unknown chain/.test(error.message),
  )
})

test('any error from an RPC becomes a short one of ours', async () => {
  const error = fc.oneof(
    fc.jsonValue(),
    fc.record({ code: fc.jsonValue(), message: fc.string({ size: 'large' }), data: fc.jsonValue() }),
  )
  await fc.assert(
    fc.property(error, async (value) => classifyRpcError(value).message.length < 250),
    { seed: 2 },
  )
})

test('random answers never become a known snapshot or a known power', async () => {
  let result: unknown
  useRpcs([(await node(() => ({ result }))).url])
  const hex = fc.uint8Array({ maxLength: 400, size: 'max' }).map((bytes) => `0x${Buffer.from(bytes).toString('hex')}`)
  const snapshot = { chainId: CHAIN, block: 1, blockHash: '0x01', token: account(1), timepoint: 1n }
  const property = fc.property(fc.oneof(fc.jsonValue(), hex), async (value) => {
    result = value
    for (const source of ['balance', 'checkpoints'] as const) {
      const powers = await readPower({ ...snapshot, source }, [account(2)])
      expect([powers.get(account(2))?.known, (await checkSnapshot({ ...snapshot, source })).known]).toEqual([
        false,
        false,
      ])
    }
  })
  await fc.assert(property, { seed: 3, numRuns: 60 })
})
