import { proto_lightpush as lightPush, proto_store as store } from '@waku/proto'
import { contentTopicToPubsubTopic } from '@waku/utils'
import * as fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { protocols } from '../types.ts'
import { dial } from './link.ts'
import { Pace } from './pace.ts'
import { Peer } from './peer.ts'
import { push, query, routeOf } from './wire.ts'

vi.mock('./link.ts')

const topic = '/a/1/b/proto'
const route = () => '/waku/2/rs/42/0'
const answering = (answer: Uint8Array, offered = [protocols.push]) => ({
  status: { protocols: offered },
  request: async (_kind, request, read) => (request(), read(answer)),
})

test('a topic goes to the shard that the SDK would choose', async () => {
  const name = fc.stringMatching(/^[\w.-]{1,40}$/)
  const property = fc.property(name, name, fc.integer({ min: 1, max: 1024 }), (app, version, shards) => {
    const topic = `/${app}/${version}/name/proto`
    expect(routeOf({ clusterId: 7, shards })(topic)).toBe(contentTopicToPubsubTopic(topic, 7, shards))
    expect(routeOf({ clusterId: 7, shards, shard: 3 })(topic)).toBe('/waku/2/rs/7/3')
  })
  await fc.assert(property, { seed: 4 })
})

test('a damaged answer gives an error or a well-formed page, and a push never throws', async () => {
  const message = { contentTopic: topic, payload: Uint8Array.of(1, 2, 3), timestamp: 1_800_000_000_000_000_001n }
  const page = store.StoreQueryResponse.encode({ statusCode: 200, messages: [{ message }, { message }] })
  const edits = fc.array(fc.tuple(fc.nat(page.length - 1), fc.nat(255)), { maxLength: 4 })
  const damaged = edits.map((list) => list.reduce((bytes, [at, value]) => bytes.with(at, value), Uint8Array.from(page)))
  let pages = 0
  const property = fc.asyncProperty(fc.oneof(damaged, fc.uint8Array({ maxLength: 200 })), async (answer) => {
    const read = await query(answering(answer), route, { topics: [topic], limit: 1 }).catch((error) => error)
    if (!(read instanceof Error)) pages++
    for (const { hash, timestamp, payload } of read.envelopes ?? []) {
      expect([hash.length, Number.isInteger(timestamp), payload.length <= answer.length]).toEqual([64, true, true])
    }
    for (const protocol of [protocols.push, protocols.oldPush]) {
      expect((await push(answering(answer, [protocol]), route, { topic, payload: answer })).hash).toHaveLength(64)
    }
  })
  await fc.assert(property, { seed: 5, numRuns: 2000 })
  expect(pages).toBeGreaterThan(100)
})

test('the fields that nwaku adds to a message leave its hash as it was sent', async () => {
  const [payload, timestamp] = [Uint8Array.of(1), 1_800_000_000_000]
  const accepted = lightPush.PushRpc.encode({ requestId: '', response: { isSuccess: true, info: 'OK' } })
  const sent = await push(answering(accepted, [protocols.oldPush]), route, { topic, payload, timestamp })
  const added = { version: 0, meta: new Uint8Array(), ephemeral: false }
  const message = { ...added, contentTopic: topic, payload, timestamp: BigInt(timestamp) * 1_000_000n }
  const page = store.StoreQueryResponse.encode({ statusCode: 200, messages: [{ message, pubsubTopic: route() }] })
  const { envelopes } = await query(answering(page), route, { hashes: [sent.hash], limit: 1 })
  expect([sent.refusal, envelopes]).toEqual([undefined, [{ hash: sent.hash, topic, payload, timestamp }]])
})

test('requests keep to their pace, slow down when told, and speed up again', async ({ onTestFinished }) => {
  vi.useFakeTimers()
  onTestFinished(() => void vi.useRealTimers())
  const pace = new Pace({ concurrent: 1, gapMs: 100, burst: 2 })
  async function gaps() {
    await vi.advanceTimersByTimeAsync(1000)
    const runs = Promise.all([0, 1, 2, 3].map(() => pace.run(async () => performance.now())))
    await vi.runAllTimersAsync()
    return (await runs).map((time, index, times) => Math.round(time - times[index - 1])).slice(1)
  }
  expect(await gaps()).toEqual([0, 100, 100])
  pace.slowDown()
  expect(Math.min(...(await gaps()))).toBeGreaterThan(300)
  await vi.advanceTimersByTimeAsync(60_000)
  expect(await gaps()).toEqual([0, 100, 100])
})

test('an HTTPS page names plain ws:// as the cause, and does not dial it', async ({ onTestFinished }) => {
  vi.stubGlobal('location', { protocol: 'https:' })
  onTestFinished(() => void vi.unstubAllGlobals())
  vi.mocked(dial).mockRejectedValue(new Error('Not dialled in a test'))
  const addresses = ['/dns4/waku.invalid/tcp/80/ws', '/dns4/waku.invalid/tcp/443/wss', '/ip4/127.0.0.1/tcp/80/ws']
  const peers = addresses.map((address) => new Peer({ changed() {} }, address, true))
  await expect.poll(() => peers.map(({ status }) => status.problem)).toEqual(['insecure', 'unreachable', 'unreachable'])
  peers.forEach((peer) => peer.stop())
  expect(dial.mock.calls.map(([, address]) => address)).not.toContain(addresses[0])
})
