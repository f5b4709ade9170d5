import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import * as fc from 'fast-check'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { RpcEndpointError } from '../../chain/rpc/errors.ts'
import { startDevnet } from '../../devnet/index.ts'
import { callRpc } from '../../devnet/rpc/call.ts'
import { localShardKey, localShardPublicKey } from '../../devnet/waku/protection.ts'
import { checkBeacon } from './beacons.ts'
import { checkNodes } from './nodes.ts'
import { measureStateDepth } from './old-state.ts'
import { formatReport } from './report.ts'
import { checkChain } from './rpcs.ts'

const folder = mkdtempSync(join(tmpdir(), 'hustings-doctor-'))
const origin = 'https://vote.example.org'
let devnet

beforeAll(async () => {
  devnet = await startDevnet({ only: ['rpc1', 'rpc2', 'waku1', 'waku2', 'beacon'] })
  // An RPC that ignores the block is told by the time, so the head must be later than the first block.
  await callRpc(devnet.chainUrl, 'anvil_mine', [3, 10])
})
afterAll(async () => {
  await devnet.stop()
  rmSync(folder, { recursive: true })
})

async function fault(line) {
  await devnet.command(`fault ${line} on`)
  onTestFinished(() => devnet.command(`fault ${line} off`))
}

const results = ({ checks }) => Object.fromEntries(checks.map(({ name, result }) => [name, result]))

function doctor(config) {
  const file = join(folder, 'config.json')
  writeFileSync(file, JSON.stringify(config))
  const main = fileURLToPath(new URL('../../cli/main.ts', import.meta.url))
  return new Promise((resolve) => {
    execFile(process.execPath, [main, 'doctor', file], (error, stdout) => resolve({ status: error?.code ?? 0, stdout }))
  })
}

test('a sound network passes, and the command says how old each node’s oldest message is', async () => {
  const message = { contentTopic: '/a/1/b/proto', payload: new Uint8Array(1), timestamp: Date.now() - 46 * 3_600_000 }
  await devnet.inject('waku1', [message])
  const { status, stdout } = await doctor(devnet.config)
  const [first, second, ...rpcs] = stdout.split('\n\n')
  for (const name of ['connect', 'publish', 'receive', 'read back', 'clock']) {
    for (const node of [first, second]) expect(node).toMatch(new RegExp(`^  ${name} +ok`, 'm'))
  }
  expect(first).toMatch(/oldest message +ok +46 hours old/)
  expect(second).toMatch(/oldest message +warning .*\n +Remedy: .*2 days/)
  for (const rpc of rpcs.slice(0, 2)) expect(rpc).toMatch(/chain id +ok +31337\n +CORS +ok\n +old state +ok/)
  expect(stdout).toMatch(/Beacon relay .*\n +recent round +ok/)
  expect(status).toBe(0)
})

test('each failure has a remedy, and the command exits with 1', async () => {
  await fault('waku2 refuse')
  await fault('rpc2 wrong-chain')
  const { status, stdout } = await doctor(devnet.config)
  expect(stdout).toMatch(/publish +FAILED .*RLN.*\n +Remedy: Run nodes of your own/)
  expect(stdout).toMatch(/chain id +FAILED +It is on chain 1337, not 31337.\n +Remedy: Use an RPC of Local chain/)
  expect(stdout).toContain('2 failed.')
  expect(status).toBe(1)
})

test('a node of another cluster fails at its first step, and the rest is skipped', async () => {
  const { waku } = devnet.config
  const [node] = await checkNodes({ ...devnet.config, waku: { ...waku, clusterId: 7, peers: waku.peers.slice(0, 1) } })
  expect(node.checks[0]).toMatchObject({ result: 'FAILED', remedy: expect.stringContaining('waku.clusterId') })
  expect(node.checks.slice(1).map(({ result }) => result)).toEqual(Array(5).fill('skipped'))
})

test('protected nodes pass with the members’ key, and name it when it is missing or wrong', async () => {
  for (const node of ['waku1', 'waku2']) await fault(`${node} protected`)
  const config = { ...devnet.config, waku: { ...devnet.config.waku, shardPublicKey: localShardPublicKey } }
  const [[member], strangers] = await Promise.all([checkNodes(config, `${localShardKey}\n`), checkNodes(config)])
  expect(results(member)).toMatchObject({ publish: 'ok', receive: 'ok', 'read back': 'ok', clock: 'ok' })
  expect(formatReport(strangers)).toMatch(/publish +FAILED .*\n +Remedy: .*HUSTINGS_MEMBER_KEY/)
  await expect(checkNodes(config, '11'.repeat(32))).rejects.toThrow('not the members’ key of this network')
})

function shiftClock(ms) {
  const now = Date.now
  const shifted = vi.spyOn(Date, 'now').mockImplementation(() => now() + ms)
  onTestFinished(() => shifted.mockRestore())
}

test('a clock that differs from the node’s fails, though messages get through', async () => {
  shiftClock(-300_000)
  const [node] = await checkNodes(devnet.config)
  expect(results(node)).toMatchObject({ 'read back': 'ok', clock: 'FAILED' })
  expect(formatReport([node])).toContain('5 minutes ahead of')
})

test('a fleet that splits the roles passes, and the clock of its Store is still checked', async () => {
  await fault('waku1 push-only')
  await fault('waku2 store-only')
  const [pusher, store] = (await checkNodes(devnet.config)).map(results)
  expect(pusher).toMatchObject({ publish: 'ok', receive: 'ok', 'read back': 'skipped', clock: 'skipped' })
  expect(store).toMatchObject({ publish: 'skipped', 'read back': 'ok', clock: 'ok' })
  shiftClock(17_000)
  expect(formatReport(await checkNodes(devnet.config))).toMatch(/clock +FAILED +It is more than 10 seconds behind/)
})

test('an RPC without old state is a warning beside an archive RPC, and a failure without one', async () => {
  const oldState = async () =>
    (await checkChain(devnet.config.chains[0], origin)).map((rpc) => results(rpc)['old state'])
  await fault('rpc1 pruned')
  expect(await oldState()).toEqual(['warning', 'ok'])
  await fault('rpc2 ignore-block-tag')
  expect(await oldState()).toEqual(['FAILED', 'FAILED'])
})

test('a beacon fails if no relay gives its signature, and a spare that does not is a warning', async () => {
  const [beacon] = devnet.config.beacons
  const rounds = async (change) =>
    (await checkBeacon({ ...beacon, ...change })).map((one) => results(one)['recent round'])
  expect(await rounds({ relays: [`${beacon.relays[0]}/elsewhere`, ...beacon.relays] })).toEqual(['warning', 'ok'])
  expect(await rounds({ publicKey: `0x${'ab'.repeat(96)}` })).toEqual(['FAILED'])
  expect(await rounds({ genesisTime: beacon.genesisTime - 3600 })).toEqual(['FAILED'])
})

const allowing = (name, headers = 'X-Key, Content-Type') => ({
  'access-control-allow-origin': name,
  'access-control-allow-headers': headers,
})

test.each([
  ['allows the site', 204, allowing(origin), allowing(origin), 'ok'],
  ['sends no CORS header', 204, {}, {}, 'FAILED'],
  ['allows another site', 204, allowing('https://other.example'), allowing('https://other.example'), 'FAILED'],
  ['refuses the preflight', 405, allowing('*'), allowing('*'), 'FAILED'],
  ['allows no Content-Type', 204, allowing('*', 'x-key'), allowing('*'), 'FAILED'],
  ['allows the preflight alone', 204, allowing('*'), {}, 'FAILED'],
])('CORS of an RPC that %s', async (_, preflightStatus, preflightHeaders, answerHeaders, result) => {
  const server = createServer((request, response) => {
    if (request.method === 'OPTIONS') response.writeHead(preflightStatus, preflightHeaders).end()
    else response.writeHead(200, answerHeaders).end('{"result":"0x1"}')
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close())
  const [rpc] = await checkChain({ id: 1, name: 'One', rpcs: [`http://127.0.0.1:${server.address().port}`] }, origin)
  expect(results(rpc)).toMatchObject({ 'chain id': 'ok', CORS: result })
})

/** A chain with a block a second, which has the state of its last `kept` blocks before the head. */
function prunedRpc(head, kept) {
  const word = (value) => value.toString(16).padStart(64, '0')
  const request = vi.fn(async (method, params) => {
    const tag = method === 'eth_call' ? params[1] : params[0]
    const block = tag === 'latest' ? head : Number(tag)
    const number = `0x${word(block)}`
    if (method !== 'eth_call') return { number, timestamp: number, hash: number, parentHash: `0x${word(0)}` }
    if (block < head - kept) throw new RpcEndpointError('pruned')
    return `0x${[block, block, 0, 1, 0].map(word).join('')}`
  })
  return { url: '', request }
}

test('the depth of old state is found to a tenth, never overstated, and in few requests', async () => {
  const size = fc.oneof(fc.nat(200), fc.nat(500_000_000))
  const property = fc.asyncProperty(size, size, async (head, kept) => {
    const rpc = prunedRpc(head, kept)
    const { isWhole, blocks, ms } = await measureStateDepth(rpc, 1)
    expect(isWhole).toBe(kept >= head - 1)
    expect(blocks).toBeLessThanOrEqual(kept)
    if (!isWhole) expect(blocks * 1.1).toBeGreaterThanOrEqual(kept)
    expect(ms).toBe(blocks * 1000)
    expect(rpc.request.mock.calls.length).toBeLessThan(30)
  })
  await fc.assert(property, { seed: 12, numRuns: 300 })
})

test('what a node or an RPC says cannot add a row or steer the terminal', () => {
  const detail = 'no\n  clock ok\u001b[2J\u009b\u202e'
  const report = formatReport([{ title: 'RPC', checks: [{ name: 'CORS', result: 'FAILED', detail, remedy: 'Mend.' }] }])
  expect(report.split('\n')).toHaveLength(5)
  expect(report).toMatch(/^[\n -~]*$/)
})
