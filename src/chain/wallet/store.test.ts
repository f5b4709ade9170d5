import { createRequire } from 'node:module'
import { concat, Contract, getBytes, hexlify, id, verifyTypedData, ZeroAddress, ZeroHash, zeroPadValue } from 'ethers'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import * as OwnedWallet from '../../contracts/generated/OwnedWallet.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { openBrowser } from '../testing/browser.ts'
import { account, CHAIN, useRpcs } from '../testing/network.ts'
import { describeError, isCancelled } from './errors.ts'

let evm: Evm
const data = {
  domain: { name: 'Hustings', chainId: CHAIN },
  types: {
    Ballot: [
      { name: 'poll', type: 'bytes32' },
      { name: 'amount', type: 'uint256' },
    ],
  },
  primaryType: 'Ballot',
  message: { poll: getBytes(id('poll')), amount: 10n ** 30n },
}
const keyOf = (index: number) => ({ privateKey: evm.wallets[index].privateKey, chainUrl: evm.url })

async function connected(options = {}) {
  const browser = openBrowser()
  const extension = browser.install({ ...keyOf(0), ...options })
  const wallet = browser.load()
  await wallet.connect(wallet.wallets[0].id)
  return { browser, extension, wallet, sign: () => wallet.signTypedData(data, wallet.account!) }
}

beforeAll(async () => {
  evm = await startEvm()
  useRpcs([evm.url])
})
afterAll(() => evm.stop())

test('lists wallets as they announce themselves, without remote icons, and connects the chosen one', async () => {
  const browser = openBrowser()
  const first = browser.install({ ...keyOf(0), icon: 'data:image/png;base64,AA==' })
  const wallet = browser.load()
  const second = browser.install({ ...keyOf(1), name: 'Second', icon: 'https://icons.invalid/a.png' })
  expect(wallet.wallets).toEqual([
    { id: 'first', name: 'First', icon: 'data:image/png;base64,AA==' },
    { id: 'second', name: 'Second' },
  ])
  const required = wallet.requireAccount()
  expect(wallet.choosing).toBe(true)
  await wallet.connect('second')
  expect([await required, wallet.choosing, wallet.walletName]).toEqual([second.address, false, 'Second'])
  expect(first.requests).toEqual([])
})

test.each([false, true])(
  'reconnects after a reload without a prompt, until disconnected (legacy: %s)',
  async (legacyOnly) => {
    const { browser, extension } = await connected({ legacyOnly })
    extension.requests.length = 0
    const wallet = browser.load()
    await expect.poll(() => [wallet.account, wallet.chainId]).toEqual([extension.address, CHAIN])
    wallet.disconnect()
    await extension.setAccount(keyOf(1).privateKey)
    expect([wallet.account, browser.load().account]).toEqual([undefined, undefined])
    expect(extension.requests.map(({ method }) => method)).toEqual(['eth_accounts', 'eth_chainId'])
  },
)

test('works when storage is refused', async () => {
  const browser = openBrowser()
  vi.stubGlobal('localStorage', undefined)
  const extension = browser.install(keyOf(0))
  const wallet = browser.load()
  await wallet.connect('first')
  expect(wallet.account).toBe(extension.address)
})

test('follows the account and the chain', async () => {
  const { extension, wallet } = await connected()
  await extension.setAccount(keyOf(1).privateKey)
  await extension.setChain(10)
  expect([wallet.account, wallet.chainId]).toEqual([evm.wallets[1].address.toLowerCase(), 10])
})

test('adds an unknown chain before signing, and turns a v of 0 or 1 into 27 or 28', async () => {
  const { extension, wallet, sign } = await connected({ chainId: 1, knownChains: [] })
  extension.lowV = true
  const signature = await sign()
  expect([27, 28]).toContain(signature[64])
  expect(verifyTypedData(data.domain, data.types, data.message, hexlify(signature))).toBe(evm.wallets[0].address)
  expect(wallet.chainId).toBe(CHAIN)
})

test('closing the list, refusing in the wallet and giving up on it all count as cancelled', async () => {
  const { extension, wallet, sign } = await connected()
  extension.rejectNext()
  await expect(sign()).rejects.toSatisfy(isCancelled)

  const hold = extension.holdNext()
  const signing = sign()
  await hold.asked
  expect(wallet.waiting).toMatch('Sign')
  wallet.stopWaiting()
  await expect(signing).rejects.toSatisfy(isCancelled)
  expect(wallet.waiting).toBeUndefined()

  wallet.disconnect()
  const required = wallet.requireAccount()
  wallet.cancelChoosing()
  await expect(required).rejects.toSatisfy(isCancelled)
})

test('a change of account in mid-signature is refused, and a change of chain is harmless', async () => {
  const { extension, sign } = await connected()
  async function signDuring(change: () => Promise<void>) {
    const hold = extension.holdNext('eth_signTypedData_v4')
    const signing = sign()
    await hold.asked.then(change)
    hold.release()
    return signing
  }
  expect(await signDuring(() => extension.setChain(1))).toHaveLength(65)
  await expect(signDuring(() => extension.setAccount(keyOf(1).privateKey))).rejects.toThrow('not from 0xf39F…2266')
})

test("a contract wallet's signature is checked on the chain", async () => {
  const { extension, sign } = await connected()
  const address = String((await evm.deploy(OwnedWallet, evm.wallets[4].address)).target)
  await extension.actAs(address, (digest) => evm.wallets[4].signingKey.sign(digest).serialized)
  expect(verifyTypedData(data.domain, data.types, data.message, hexlify(await sign()))).toBe(evm.wallets[4].address)
  await extension.actAs(address, (digest) => evm.wallets[5].signingKey.sign(digest).serialized)
  await expect(sign()).rejects.toThrow('not from')
})

test('an empty signature passes only from a contract wallet whose approval may follow', async () => {
  const { wallet, extension, sign } = await connected()
  const signEarly = () => wallet.signTypedData(data, wallet.account!, { approvalMayFollow: true })
  await extension.actAs(String((await evm.deploy(OwnedWallet, evm.wallets[4].address)).target), () => '0x')
  expect(hexlify(await signEarly())).toBe('0x')
  await expect(sign()).rejects.toThrow('not from')
  await extension.actAs(account(1), () => '0x')
  await expect(signEarly()).rejects.toThrow('not from')
})

test('a Safe answers once its last owner has signed, and its v of 1 is left alone', async () => {
  const artifact = (path: string) =>
    createRequire(import.meta.url)(`@safe-global/safe-contracts/build/artifacts/contracts/${path}.json`)
  const singleton = await evm.deploy(artifact('Safe.sol/Safe'))
  const handler = await evm.deploy(artifact('handler/CompatibilityFallbackHandler.sol/CompatibilityFallbackHandler'))
  const proxy = await evm.deploy(artifact('proxies/SafeProxy.sol/SafeProxy'), singleton.target)
  const owner = evm.wallets[4]
  const safe = new Contract(proxy.target, singleton.interface, owner)
  await (await safe.setup([owner.address], 1, ZeroAddress, '0x', handler.target, ZeroAddress, 0, ZeroAddress)).wait()

  const approval = concat([zeroPadValue(owner.address, 32), ZeroHash, '0x01'])
  const { extension, sign } = await connected()
  await extension.actAs(String(safe.target), () => approval)
  await expect(sign()).rejects.toThrow('not from')
  await extension.actAs(String(safe.target), async (digest) => {
    await (await safe.approveHash(await handler.getMessageHashForSafe(safe.target, digest))).wait()
    return approval
  })
  expect(hexlify(await sign())).toBe(approval)
})

test('offers a token to the wallet', async () => {
  const { wallet } = await connected()
  expect(await wallet.watchAsset({ chainId: CHAIN, address: account(1), symbol: 'ONE', decimals: 18 })).toBe(true)
})

test('offers the symbol that the chain has, where it differs from the one shown', async () => {
  const { wallet, extension } = await connected()
  await wallet.watchAsset({ chainId: CHAIN, address: account(1), symbol: 'ONE', chainSymbol: 'ONE ', decimals: 18 })
  expect(extension.requests.at(-1).params.options.symbol).toBe('ONE ')
})

test('describes what wallets throw', () => {
  const wrapped = (data) => ({ code: -32603, message: 'Internal JSON-RPC error.', data })
  expect(isCancelled(wrapped({ originalError: { code: 4001 } }))).toBe(true)
  expect(describeError(wrapped({ message: 'insufficient funds for gas' }))).toMatch('cannot pay')
  expect(describeError(wrapped({ message: 'nonce too low' }))).toBe('nonce too low')
  expect(describeError({ code: -32002 })).toMatch('already waiting')
  expect(describeError(null)).toMatch('Something went wrong')
})
