import { id, namehash, zeroPadValue } from 'ethers'
import * as fc from 'fast-check'
import { afterAll, beforeAll, beforeEach, expect, test, vi } from 'vitest'
import * as TinyUniversalResolver from '../../contracts/generated/TinyUniversalResolver.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { startNameGateway } from '../testing/gateway.ts'
import { account, CHAIN, scriptedRpc, useRpcs } from '../testing/network.ts'
import { setGatewayPrompt } from './gateway-consent.ts'
import { gatewayUrl, parseLookup } from './offchain-lookup.ts'
import { lookupName, resolveAccount } from './resolve.ts'

let evm: Evm
let resolver
const bob = account(2)
const prompt = vi.fn()
// Consent is remembered by host, so each gateway keeps its port to itself until the end.
const gateways = []

async function gateway(...answer: Parameters<typeof startNameGateway>) {
  const started = await startNameGateway(...answer)
  gateways.push(started)
  return started
}
const bobsGateway = () => gateway({ data: zeroPadValue(bob, 32) })
const keepOffChain = async (name: string, urls: string[], batched = false) =>
  (await resolver.setGateways(namehash(name), urls, batched)).wait()

beforeAll(async () => {
  evm = await startEvm()
  resolver = await evm.deploy(TinyUniversalResolver)
  setGatewayPrompt(prompt)
})
beforeEach(() => {
  useRpcs([evm.url], { ens: account(99), ensResolver: resolver.target })
  prompt.mockReset().mockResolvedValue(true)
})
afterAll(async () => {
  for (const { close } of gateways) close()
  await evm.stop()
})

test('names on the chain resolve both ways, and nobody is asked', async () => {
  await (await resolver.set(namehash('pay.alice.eth'), account(1), 'pay.alice.eth')).wait()
  await (await resolver.set(namehash('loud.eth'), account(3), 'LOUD.eth')).wait()
  expect(await resolveAccount(CHAIN, 'Pay.Alice.eth')).toBe(account(1))
  await expect(resolveAccount(CHAIN, 'nobody.eth')).rejects.toThrow('has no address')
  await expect(resolveAccount(CHAIN, `${'中'.repeat(100)}.eth`)).rejects.toThrow('not a valid ENS name')
  const names = await Promise.all([1, 3, 4].map((index) => lookupName(CHAIN, account(index))))
  expect(names).toEqual(['pay.alice.eth', undefined, undefined])
  expect(prompt).not.toHaveBeenCalled()
})

test('an address may carry this chain’s prefix, and no other’s', async () => {
  expect(await resolveAccount(CHAIN, `eip155:${CHAIN}:${bob}`)).toBe(bob)
  await expect(resolveAccount(CHAIN, `eth:${bob}`)).rejects.toThrow('another chain')
})

test('a config.json that names only the official registry gets the official Universal Resolver', async () => {
  const rpc = await scriptedRpc(({ method }) => (method === 'eth_chainId' ? { result: '0x1' } : { error: { code: 3 } }))
  useRpcs([rpc.url], { id: 1, ens: '0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e' })
  await expect(resolveAccount(1, 'nobody.eth')).rejects.toThrow('has no address')
  expect(rpc.calls[1].params[0].to).toBe('0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe'.toLowerCase())
})

test.each([false, true])('a gateway is contacted only after consent, given once (in a batch: %s)', async (batched) => {
  const { url, host, requests } = await bobsGateway()
  await keepOffChain('bob.id', [url], batched)
  const consent = Promise.withResolvers<boolean>()
  prompt.mockReturnValue(consent.promise)
  const addresses = Promise.all([resolveAccount(CHAIN, 'bob.id'), resolveAccount(CHAIN, 'bob.id')])
  await expect.poll(() => prompt.mock.calls).toEqual([[{ name: 'bob.id', host }]])
  expect(requests).toEqual([])
  consent.resolve(true)
  expect(await addresses).toEqual([bob, bob])
  expect(prompt).toHaveBeenCalledOnce()
  expect(requests[0].url).toBe(`/${resolver.target.toLowerCase()}/0x3b3b57de${namehash('bob.id').slice(2)}.json`)
})

test('a refusal contacts nobody, and holds for the rest of a list', async () => {
  const [first, second] = [await bobsGateway(), await bobsGateway()]
  await keepOffChain('no.id', [first.url, second.url])
  prompt.mockResolvedValue(false)
  for (let row = 0; row < 3; row++) await expect(resolveAccount(CHAIN, 'no.id')).rejects.toThrow('was not contacted')
  expect(prompt).toHaveBeenCalledOnce()
  expect([...first.requests, ...second.requests]).toEqual([])
})

test('showing an address never contacts a gateway', async () => {
  const { url, requests } = await bobsGateway()
  await (await resolver.set(namehash('shown.id'), bob, 'shown.id')).wait()
  await keepOffChain('shown.id', [url])
  expect(await lookupName(CHAIN, bob)).toBeUndefined()
  expect([requests, prompt.mock.calls]).toEqual([[], []])
})

test('a gateway that fails, redirects or floods is passed over for the next, which may take a POST', async () => {
  const [elsewhere, last] = [await bobsGateway(), await bobsGateway()]
  const bad = [
    await gateway({}, 500),
    await gateway({}, 302, { location: `http://${elsewhere.host}/` }),
    await gateway({ data: `0x${'00'.repeat(200_000)}` }),
    await gateway({ data: 'not hex' }),
  ]
  await keepOffChain('next.id', [...bad.map(({ url }) => url), `http://${last.host}/`])
  expect(await resolveAccount(CHAIN, 'next.id')).toBe(bob)
  expect(elsewhere.requests).toEqual([])
  expect(JSON.parse(last.requests[0].body)).toEqual({ sender: resolver.target.toLowerCase(), data: expect.any(String) })
})

test.each([
  ['0xaa', 'too many lookups'],
  ['0x1234', 'makes no sense'],
  [zeroPadValue('0x', 32), 'has no address'],
])('the answer %s ends in a clear error', async (data, words) => {
  await keepOffChain('odd.id', [(await gateway({ data })).url])
  await expect(resolveAccount(CHAIN, 'odd.id')).rejects.toThrow(words)
})

test('only a named HTTPS host passes as a gateway', () => {
  expect(gatewayUrl('https://names.example/a', false)?.host).toBe('names.example')
  const refused = ['http://names.example', 'https://a:b@names.example', 'https://localhost', 'https://localhost.']
  refused.push('https://a.localhost', 'https://192.0.2.1', 'https://[::1]', 'https://printer', 'data:,a', '')
  expect(refused.filter((text) => gatewayUrl(text, false))).toEqual([])
})

test('no revert data makes the lookup parser throw', async () => {
  const word = fc.oneof(fc.nat(400), fc.bigInt(0n, 2n ** 256n - 1n)).map((n) => n.toString(16).padStart(64, '0'))
  const selector = id('OffchainLookup(address,string[],bytes,bytes4,bytes)').slice(0, 10)
  const property = fc.property(fc.array(word, { maxLength: 14 }), (words) => {
    expect(() => parseLookup(selector + words.join(''))).not.toThrow()
  })
  await fc.assert(property, { seed: 16, numRuns: 300 })
})
