import { AbiCoder, concat, getBytes, id, type Contract, type Wallet } from 'ethers'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import * as GasSink from '../../contracts/generated/GasSink.ts'
import * as OwnedWallet from '../../contracts/generated/OwnedWallet.ts'
import * as WalletMaker from '../../contracts/generated/WalletMaker.ts'
import { startEvm, type Evm } from '../../contracts/testing/evm.ts'
import { checkContractSignatures } from './erc1271.ts'
import { ok } from '../rpc/read-result.ts'
import { takeSnapshot } from '../power/snapshot.ts'
import { account, CHAIN, forward, scriptedRpc, useRpcs } from '../testing/network.ts'

let evm: Evm
let owner: Wallet
let stranger: Wallet
const digest = id('ballot')
const SUFFIX = `0x${'6492'.repeat(16)}`
const sign = (key: Wallet) => key.signingKey.sign(digest).serialized
const claim = (signer, signature: string) => ({
  signer: String(signer).toLowerCase(),
  digest,
  signature: getBytes(signature),
})
const check = (...claims) => checkContractSignatures({ chainId: CHAIN }, claims)

function wrap(target: Contract, method: string, key: Wallet, inner = sign(key)) {
  const call = target.interface.encodeFunctionData(method, [key.address])
  return concat([
    AbiCoder.defaultAbiCoder().encode(['address', 'bytes', 'bytes'], [target.target, call, inner]),
    SUFFIX,
  ])
}

beforeAll(async () => {
  evm = await startEvm()
  ;[owner, stranger] = evm.wallets
})
beforeEach(() => useRpcs([evm.url]))
afterAll(() => evm.stop())

test('a wallet is judged at the fixed block, whoever owns it now', async () => {
  const wallet = await evm.deploy(OwnedWallet, owner.address)
  const at = await takeSnapshot(CHAIN, undefined, 'balance')
  await (await wallet.setOwner(stranger.address)).wait()
  const claims = [claim(wallet.target, sign(owner)), claim(wallet.target, sign(stranger))]
  expect(await checkContractSignatures(at, claims)).toEqual([true, false].map(ok))
  expect(await check(...claims)).toEqual([false, true].map(ok))
})

test('a wrapped signature holds before and after the wallet is deployed', async () => {
  const maker = await evm.deploy(WalletMaker)
  const address = await maker.addressOf(owner.address)
  const signatures = [wrap(maker, 'make', owner), wrap(maker, 'make', owner, sign(stranger)), sign(owner)]
  const claims = signatures.map((signature) => claim(address, signature))
  expect(await check(...claims)).toEqual([true, false, false].map(ok))
  await (await maker.make(owner.address)).wait()
  expect(await check(...claims)).toEqual([true, false, true].map(ok))
})

test("what one wrapper does never reaches the next signature's verdict", async () => {
  const wallet = await evm.deploy(OwnedWallet, owner.address)
  const signatures = [wrap(wallet, 'setOwner', stranger), sign(stranger), sign(owner)]
  expect(await check(...signatures.map((s) => claim(wallet.target, s)))).toEqual([true, false, true].map(ok))
})

test('gas burners, broken wrappers and huge signatures are false, and spoil nothing', async () => {
  const good = claim((await evm.deploy(OwnedWallet, owner.address)).target, sign(owner))
  const sink = (await evm.deploy(GasSink)).target
  const bad = [
    ...Array.from({ length: 40 }, () => claim(sink, sign(owner))),
    ...[SUFFIX, concat([id('junk'), SUFFIX]), '0x'].map((signature) => claim(good.signer, signature)),
    ...[32_768, 1_000_000].map((size) => ({ ...good, signature: new Uint8Array(size).fill(1) })),
    { ...good, signer: 'nonsense' },
    { ...good, digest: '' },
  ]
  expect(await check(good, ...bad, { ...good })).toEqual([true, ...bad.map(() => false), true].map(ok))
})

test('5,000 forgeries cost ten calls', async () => {
  const rpc = await scriptedRpc((call) => forward(evm.url, call))
  useRpcs([rpc.url])
  const signature = sign(stranger)
  const claims = Array.from({ length: 5000 }, (_, i) => claim(account(i), signature))
  expect(await check(...claims)).toEqual(claims.map(() => ok(false)))
  expect(rpc.calls.filter(({ method }) => method === 'eth_call')).toHaveLength(10)
})
