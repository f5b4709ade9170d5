import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { BrowserProvider, Contract, JsonRpcProvider, verifyTypedData, Wallet } from 'ethers'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { startDevnet } from '../index.ts'
import { announceWallets } from './demo-wallets.ts'

const root = mkdtempSync(join(tmpdir(), 'hustings-test-'))
const site = join(root, 'site')
const html = '<head><script type="module" src="./assets/app.js"></script></head>'
let devnet

beforeAll(async () => {
  mkdirSync(join(site, 'assets'), { recursive: true })
  writeFileSync(join(site, 'index.html'), html)
  writeFileSync(join(site, 'config.json'), '{}')
  writeFileSync(join(site, 'assets/app.js'), '')
  writeFileSync(join(root, 'outside.txt'), 'not part of the site')
  devnet = await startDevnet({ site, demo: true, only: ['page'] })
})
afterAll(async () => {
  await devnet.stop()
  rmSync(root, { recursive: true })
})

const get = (path) => fetch(devnet.pageUrl + path)
const fund = (address, origin = devnet.pageUrl) =>
  fetch(`${devnet.pageUrl}/demo/faucet`, { method: 'POST', headers: { origin }, body: JSON.stringify({ address }) })

test('the site is served on two origins with the local configuration, and nothing beside it is', async () => {
  expect(await (await get('/config.json')).json()).toEqual(devnet.config)
  expect((await fetch(devnet.pageUrl.replace('localhost', '127.0.0.1'))).status).toBe(200)
  expect((await get('/assets/app.js?v=1')).headers.get('content-type')).toContain('text/javascript')
  for (const path of ['/missing', '/assets', '/..%2Foutside.txt', '/%00']) expect((await get(path)).status).toBe(404)
  expect((await get('/%E0')).status).toBe(400)
})

test('the demo is there only when asked for', async () => {
  expect(await (await get('/')).text()).toContain('<head><script src="./demo.js"></script><script type="module"')
  expect(await (await get('/demo.js')).text()).toContain(devnet.samples.token)
  const plain = await startDevnet({ site, only: ['page'] })
  try {
    expect(await (await fetch(plain.pageUrl)).text()).toBe(html)
    expect((await fetch(`${plain.pageUrl}/demo.js`)).status).toBe(404)
    expect((await fetch(`${plain.pageUrl}/demo/faucet`, { method: 'POST' })).status).toBe(405)
  } finally {
    await plain.stop()
  }
})

test('the faucet funds an address, for the local page only', async () => {
  const { address } = Wallet.createRandom()
  const provider = new JsonRpcProvider(devnet.chainUrl, undefined, { cacheTimeout: -1 })
  const token = new Contract(devnet.samples.token, ['function balanceOf(address) view returns (uint256)'], provider)
  expect((await fund(address, 'http://elsewhere.example')).status).toBe(403)
  for (const bad of [5, '0x12', `0x${'0'.repeat(40)}`, `0xAb${'a'.repeat(38)}`])
    expect((await fund(bad)).status).toBe(400)
  expect(await token.balanceOf(address)).toBe(0n)

  expect((await fund(address.toLowerCase())).status).toBe(200)
  expect(await token.balanceOf(address)).toBeGreaterThan(0n)
  expect(await provider.getBalance(address)).toBeGreaterThan(0n)
  provider.destroy()
})

test('a demo wallet signs and sends once connected, and stays connected after a reload', async () => {
  const accounts = ['0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266', '0x70997970C51812dc3A010C7d01b50e0d17dc79C8']
  const kept = new Map()
  function load() {
    const window = new EventTarget()
    const wallets = []
    window.addEventListener('eip6963:announceProvider', ({ detail }) => wallets.push(detail))
    runInNewContext(`(${announceWallets})(${JSON.stringify({ accounts, chainId: 31337 })})`, {
      window,
      crypto,
      CustomEvent,
      localStorage: { getItem: (key) => kept.get(key), setItem: (key, value) => kept.set(key, value) },
      fetch: (path, init) => fetch(new URL(path, devnet.pageUrl), { ...init, headers: { origin: devnet.pageUrl } }),
    })
    return wallets
  }

  const { info, provider } = load()[1]
  expect(info).toMatchObject({ name: 'Demo account 2', rdns: 'local.hustings.demo2' })
  const payment = { method: 'eth_sendTransaction', params: [{ from: accounts[1], to: accounts[0], value: '0x1' }] }
  await expect(provider.request(payment)).rejects.toMatchObject({ code: 4100 })

  const signer = await new BrowserProvider(provider).getSigner()
  const typed = [{ name: 'Test', chainId: 31337 }, { Note: [{ name: 'text', type: 'string' }] }, { text: 'Ja' }]
  expect(verifyTypedData(...typed, await signer.signTypedData(...typed))).toBe(accounts[1])
  expect(await provider.request(payment)).toMatch(/^0x[0-9a-f]{64}$/)
  const elsewhere = { method: 'wallet_switchEthereumChain', params: [{ chainId: '0x1' }] }
  await expect(provider.request(elsewhere)).rejects.toMatchObject({ code: 4902 })

  const remembered = await Promise.all(load().map((wallet) => wallet.provider.request({ method: 'eth_accounts' })))
  expect(remembered).toEqual([[], [accounts[1]]])
})
