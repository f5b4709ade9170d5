import { readFileSync } from 'node:fs'
import * as fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseConfig } from './parse.ts'

const shipped = readFileSync(new URL('../../public/config.json', import.meta.url), 'utf8')
const parse = (text: string, encoding?: BufferEncoding) => parseConfig(Buffer.from(text, encoding))
const peer = `/dns4/waku.example/tcp/443/wss/p2p/16Uiu2${'A'.repeat(47)}`

/** The shipped file, with one value replaced. */
function withValue(path: string, value: unknown): string {
  const config = JSON.parse(shipped)
  const keys = path.split(/[.[\]]+/).filter(Boolean)
  keys.slice(0, -1).reduce((parent, key) => parent[key], config)[keys.at(-1)!] = value
  return JSON.stringify(config)
}

function pathsOf(value: unknown, path = ''): string[] {
  const children = typeof value === 'object' ? Object.entries(value!) : []
  return children.flatMap(([key, child]) => {
    const own = Array.isArray(value) ? `${path}[${key}]` : path ? `${path}.${key}` : key
    return [own, ...pathsOf(child, own)]
  })
}

test('the shipped file parses, also as Windows saves it, and reaches its RPCs by TLS', () => {
  const config = parse(shipped)
  for (const encoding of ['utf8', 'utf16le'] as const) expect(parse(`\ufeff${shipped}`, encoding)).toEqual(config)
  expect(config.chains.flatMap(({ rpcs }) => rpcs).filter((url) => !url.startsWith('https://'))).toEqual([])
})

test('what is left out gets its default', () => {
  const { waku } = parse(withValue('waku', { clusterId: 42, peers: [peer] }))
  expect(waku).toEqual({ clusterId: 42, shards: 1, peers: [peer], discovery: false, retentionSeconds: 172_800 })
})

test.each([
  ['version', 2, 'must be 1'],
  ['appName', 'a/b', 'must be 1 to 40 letters'],
  ['waku', undefined, 'is missing'],
  ['waku.clusterID', 1, 'is not a known key'],
  ['waku.clusterId', '1', 'must be a whole number from 0 to 65535'],
  ['waku.peers[0]', peer.replace('/wss', ''), 'must be a WebSocket multiaddr'],
  ['chains', [], 'must not be empty'],
  ['chains[1].rpcs[0]', 'javascript:alert(1)', 'must be an http or https URL'],
  ['chains[0].ens', '0x12', 'must be an address'],
])('a mistake in %s is named', (path, value, rule) => {
  expect(() => parse(withValue(path, value))).toThrow(`In config.json, “${path}” ${rule}`)
})

test('mistakes that span keys, or the whole file, are named', () => {
  expect(() => parse(withValue('waku', { clusterId: 1 }))).toThrow('“waku.peers” must name a node')
  expect(() => parse(withValue('chains[1].id', JSON.parse(shipped).chains[0].id))).toThrow('must not repeat an id')
  expect(() => parse('<!doctype html>')).toThrow('is not valid JSON')
  expect(() => parse(withValue('chains[0].name', 'Café'), 'latin1')).toThrow('not in UTF-8 or UTF-16')
  expect(() => parse(' '.repeat(200_001))).toThrow('is longer than')
  expect(() => parse('['.repeat(99_000) + ']'.repeat(99_000))).toThrow('config.json')
})

test('any value at any key parses, or is refused under that key', async () => {
  const paths = fc.constantFrom(...pathsOf(JSON.parse(shipped)))
  const property = fc.property(paths, fc.jsonValue({ maxDepth: 2 }), (path, value) => {
    try {
      parse(withValue(path, value))
    } catch (error) {
      const spanning = /^In config.json, “(waku.peers” must name|chains” must not repeat)/
      if (!spanning.test(error.message)) expect(error.message).toContain(`In config.json, “${path}`)
    }
  })
  await fc.assert(property, { seed: 7, numRuns: 1000 })
})

test('damaged text parses, or is refused in a sentence about config.json', async () => {
  const property = fc.property(fc.nat(shipped.length), fc.nat(30), fc.string({ unit: 'binary' }), (at, cut, text) => {
    try {
      parse(shipped.slice(0, at) + text + shipped.slice(at + cut))
    } catch (error) {
      expect(error.message).toMatch(/^(In )?config\.json/)
    }
  })
  await fc.assert(property, { seed: 8, numRuns: 2000 })
})
