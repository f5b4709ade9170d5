import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { privateKeyFromRaw } from '@libp2p/crypto/keys'
import { SigningKey } from 'ethers'
import * as fc from 'fast-check'
import { parse as parseToml } from 'smol-toml'
import { expect, onTestFinished, test } from 'vitest'
import { parse as parseYaml } from 'yaml'
import { listFiles } from '../../release/files.ts'
import { readConfigFile } from '../config-file.ts'
import { parseHost, planFleet } from './fleet.ts'
import { writeKit } from './kit.ts'

const hosts = ['a.example.org', 'b.example.org', 'c.example.net']

function newFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hustings-kit-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

async function makeKit(options = {}) {
  const folder = newFolder()
  writeKit(folder, await planFleet(hosts, options))
  const read = (...path) => readFileSync(join(folder, ...path), 'utf8')
  return {
    folder,
    read,
    waku: readConfigFile(join(folder, 'config.json')).config.waku,
    nodes: hosts.map((host) => parseToml(read(host, 'nwaku.toml'))),
    holding: (secret) => listFiles(folder).filter((file) => read(file).includes(secret)),
    mode: (file) => statSync(join(folder, file)).mode & 0o777,
  }
}

test('the nodes and the site agree on peer ids, cluster, shards and retention', async () => {
  const { waku, nodes } = await makeKit()
  const ids = nodes.map(({ nodekey }) => privateKeyFromRaw(Buffer.from(nodekey, 'hex')).publicKey.toString())
  expect(waku.peers).toEqual(hosts.map((host, index) => `/dns4/${host}/tcp/443/wss/p2p/${ids[index]}`))
  expect(waku).toMatchObject({ discovery: false, retentionSeconds: 7_776_000 })
  expect(waku.clusterId).toBeGreaterThanOrEqual(1000)
  for (const [index, node] of nodes.entries()) {
    const relays = hosts.map((host, other) => `/dns4/${host}/tcp/${nodes[other]['tcp-port']}/p2p/${ids[other]}`)
    expect(node).toMatchObject({
      'cluster-id': waku.clusterId,
      'num-shards-in-network': waku.shards,
      'store-message-retention-policy': 'time:7776000',
      'ip-colocation-limit': 0,
      // nwaku v0.36.0 does not start with `nat = "none"`, and stores nothing with `rest = false`.
      nat: expect.stringMatching(/^extip:/),
      rest: true,
      staticnode: relays.toSpliced(index, 1),
    })
    expect(Math.min(node['max-connections'], node['filter-max-peers-to-serve'])).toBeGreaterThan(2000 + hosts.length)
    expect(node).not.toHaveProperty('protected-shard')
  }
})

test('every key is fresh, and is in one file that only its owner can read', async () => {
  const [kit, another] = [await makeKit(), await makeKit()]
  expect(new Set([...kit.nodes, ...another.nodes].map(({ nodekey }) => nodekey)).size).toBe(6)
  for (const [index, host] of hosts.entries()) {
    expect(kit.holding(kit.nodes[index].nodekey)).toEqual([`${host}/nwaku.toml`])
    expect(kit.mode(`${host}/nwaku.toml`)).toBe(0o600)
  }
})

test('a protected kit gives the nodes and the site only the public half of the members’ key', async () => {
  const { read, waku, nodes, holding, mode } = await makeKit({ isProtected: true })
  const key = read('member-key.txt').trim()
  expect(`0x${waku.shardPublicKey}`).toBe(new SigningKey(`0x${key}`).compressedPublicKey)
  for (const node of nodes) expect(node['protected-shard']).toEqual([`0:${waku.shardPublicKey}`])
  expect(holding(key)).toEqual(['a.example.org/keeper.env', 'member-key.txt'])
  expect(holding(key).map(mode)).toEqual([0o600, 0o600])
})

test('every service is pinned, restarts, and finds its files, volumes and ports', async () => {
  const { folder, read, nodes } = await makeKit()
  for (const [index, host] of hosts.entries()) {
    const { services, volumes } = parseYaml(read(host, 'compose.yaml'), { merge: true })
    expect(Object.keys(services)).toEqual(index === 0 ? ['nwaku', 'caddy', 'keeper'] : ['nwaku', 'caddy'])
    // Docker makes `archive`, and `hustings` is there only when the command is bundled.
    const files = [...readdirSync(join(folder, host)), 'archive', 'hustings'].map((file) => `./${file}`)
    for (const service of Object.values(services)) {
      expect(service).toMatchObject({ image: expect.stringMatching(/:v?\d+\.\d+\.\d+/), restart: 'unless-stopped' })
      for (const mount of service.volumes) expect([...files, ...Object.keys(volumes)]).toContain(mount.split(':')[0])
    }
    expect(services.nwaku.ports).toEqual([`${nodes[index]['tcp-port']}:${nodes[index]['tcp-port']}`])
    expect(services.caddy.environment.NWAKU_ADDRESS).toBe(`nwaku:${nodes[index]['websocket-port']}`)
    expect(read(host, 'Caddyfile')).toContain(`\n${host} {\n`)
  }
})

test('nothing is overwritten, and a refused kit writes nothing', async () => {
  const folder = newFolder()
  const clashing = await planFleet(['a.example.org', 'config.json'])
  expect(() => writeKit(folder, clashing)).toThrow("one of the kit's files")
  expect(readdirSync(folder)).toEqual([])

  mkdirSync(join(folder, hosts[1]))
  writeFileSync(join(folder, hosts[1], 'nwaku.toml'), 'mine')
  const fleet = await planFleet(hosts)
  expect(() => writeKit(folder, fleet)).toThrow('is in use')
  expect(listFiles(folder)).toEqual([`${hosts[1]}/nwaku.toml`])
  expect(readFileSync(join(folder, hosts[1], 'nwaku.toml'), 'utf8')).toBe('mine')
})

test.each([
  [' Waku1.Example.ORG. ', 'waku1.example.org'],
  ['bücher.example', 'xn--bcher-kva.example'],
])('the host %j is read as %s', (typed, host) => expect(parseHost(typed)).toBe(host))

test.each([
  [[], 'Name the machines'],
  [['a.example', 'A.example.'], 'named twice'],
  [Array.from({ length: 17 }, (_, index) => `n${index}.example`), 'at most 16'],
  [[`${'a.'.repeat(50)}org`], 'longer than 100'],
  ...['', 'waku', '203.0.113.7', 'https://a.example', 'a.example:443', 'a.example/x', '../a.example', '*.example']
    .concat('a.example b.example', 'a.example,b.example', 'a.example {\n}', 'a".example', '-a.example', 'a%2eexample')
    .map((host) => [[host], 'is not a domain name']),
])('the hosts %j are refused', (names, reason) => expect(planFleet(names)).rejects.toThrow(reason))

test('any text is refused in one line, or becomes a name that is safe in a path, TOML and a Caddyfile', async () => {
  const damaged = fc
    .tuple(fc.domain(), fc.nat(20), fc.string({ unit: 'binary', maxLength: 2 }), fc.string({ maxLength: 1 }))
    .map(([name, at, rare, ascii]) => name.slice(0, at) + rare + ascii + name.slice(at))
  const property = fc.property(damaged, (text) => {
    let outcome
    try {
      outcome = parseHost(text)
    } catch (error) {
      return void expect(error.message).toMatch(/^--host [^\n]*$/)
    }
    expect(outcome).toMatch(/^[a-z0-9][a-z0-9-]*(\.[a-z0-9-]+)+$/)
  })
  await fc.assert(property, { seed: 12, numRuns: 1000 })
})
