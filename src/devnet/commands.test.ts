import { createServer } from 'node:net'
import { once } from 'node:events'
import * as fc from 'fast-check'
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest'
import { readOutsideNetwork } from './config.ts'
import { startDevnet } from './index.ts'
import { nodeAddress } from './waku/identity.ts'

let devnet
beforeAll(async () => {
  for (const name of ['WAKU_PEERS', 'WAKU_CLUSTER_ID', 'WAKU_SHARDS']) vi.stubEnv(name, '')
  devnet = await startDevnet({ only: [] })
})
afterEach(() => vi.unstubAllEnvs())
afterAll(() => devnet.stop())

test('faults are listed until they are cleared', async () => {
  await devnet.command('  fault waku1   mute on ')
  await devnet.command('fault rpc2 latency 50')
  expect(await devnet.command('fault list')).toBe('waku1 mute on\nrpc2 latency 50')
  expect(await devnet.command('fault clear')).toBe('No fault is on.')
})

test.each([
  ['service waku3 on', 'no service "waku3"'],
  ['service waku1 maybe', 'is not a command'],
  ['fault chain stall on', 'takes no faults'],
  ['fault waku1 pruned on', 'no fault "pruned"'],
  ['fault waku1 constructor on', 'no fault "constructor"'],
  ['fault waku1 mute 5', 'on or off'],
  ['fault waku1 latency -1', 'whole number'],
  ['fault rpc1 behind on', 'whole number'],
  ['wipe rpc1', 'no Waku node "rpc1"'],
  ['chain reorg 1', 'The chain is off'],
])('"%s" is refused, and changes nothing', async (line, reason) => {
  await expect(devnet.command(line)).rejects.toThrow(reason)
  expect(await devnet.command('fault list')).toBe('No fault is on.')
  expect(await devnet.command('service list')).not.toContain(' on ')
})

test('a service whose port is taken stays off, and says why', async () => {
  const port = Number(devnet.config.waku.peers[0].split('/')[4])
  const squatter = createServer().listen(port, '127.0.0.1')
  await once(squatter, 'listening')
  await expect(devnet.command('service waku1 on')).rejects.toThrow(`Port ${port}, which waku1 needs, is taken`)
  expect(await devnet.command('service list')).toMatch(/waku1 +off/)
  squatter.close()
})

const peer = nodeAddress('outside', 9)
const outside = { WAKU_PEERS: ` ${peer}, `, WAKU_CLUSTER_ID: '7', WAKU_SHARDS: '8' }

test('WAKU_PEERS replaces the local nodes', async () => {
  for (const [name, value] of Object.entries(outside)) vi.stubEnv(name, value)
  const other = await startDevnet({ only: [] })
  expect(other.config.waku).toMatchObject({ peers: [peer], clusterId: 7, shards: 8 })
  expect(await other.command('service list')).not.toContain('waku')
  await expect(other.inject('waku1', [])).rejects.toThrow('WAKU_PEERS is set')
  await other.stop()
})

test.each([
  [{ WAKU_PEERS: '' }, 'names no node'],
  [{ WAKU_PEERS: 'localhost:8000' }, 'not a multiaddr'],
  [{ WAKU_PEERS: peer.replace('/ws', '') }, 'no /ws'],
  [{ WAKU_PEERS: peer.replace(/\/p2p.*/, '') }, 'peer id'],
  [{ WAKU_CLUSTER_ID: undefined }, 'WAKU_CLUSTER_ID must be'],
  [{ WAKU_SHARDS: '0' }, 'WAKU_SHARDS must be'],
  [{ WAKU_SHARDS: '0,1' }, 'WAKU_SHARDS must be'],
])('%j is refused', (change, reason) => {
  expect(() => readOutsideNetwork({ ...outside, ...change })).toThrow(reason)
})

test('any text in place of a peer gets an error that names the setting', async () => {
  const named = fc.property(fc.string(), (text) => {
    expect(() => readOutsideNetwork({ ...outside, WAKU_PEERS: text })).toThrow('WAKU_PEERS')
  })
  await fc.assert(named, { seed: 1 })
})
