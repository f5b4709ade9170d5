import { createRequire } from 'node:module'
import { AbiCoder, concat, Contract, id, ZeroAddress, zeroPadValue } from 'ethers'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { takeSnapshot } from '../../chain/power/snapshot.ts'
import { CHAIN, forward, scriptedRpc, useRpcs } from '../../chain/testing/network.ts'
import * as OwnedWallet from '../../contracts/generated/OwnedWallet.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { makePoll, seededWallet } from '../testing/signed.ts'
import { checkPollSignatures, verdictOf } from './contract-signatures.ts'

const suffix = `0x${'6492'.repeat(16)}`
let evm

beforeAll(async () => {
  evm = await startEvm()
})
beforeEach(() => useRpcs([evm.url]))
afterAll(() => evm.stop())

async function pollClosingIn(seconds: number) {
  const timestamp = (await evm.provider.getBlock('latest')).timestamp * 1000
  const snapshot = await takeSnapshot(CHAIN, undefined, 'balance')
  return makePoll(seededWallet('author'), { ...snapshot, timestamp, endTime: timestamp + seconds * 1000 }).poll
}

/** A real Safe with one owner. `approve` is what its app does for a message that it signs on-chain. */
async function deploySafe() {
  const artifact = (path: string) =>
    createRequire(import.meta.url)(`@safe-global/safe-contracts/build/artifacts/contracts/${path}.json`)
  const [owner] = evm.wallets
  const singleton = await evm.deploy(artifact('Safe.sol/Safe'))
  const handler = await evm.deploy(artifact('handler/CompatibilityFallbackHandler.sol/CompatibilityFallbackHandler'))
  const library = await evm.deploy(artifact('libraries/SignMessageLib.sol/SignMessageLib'))
  const proxy = await evm.deploy(artifact('proxies/SafeProxy.sol/SafeProxy'), singleton)
  const safe = new Contract(proxy.target, singleton.interface, owner)
  await (await safe.setup([owner.address], 1, ZeroAddress, '0x', handler, ZeroAddress, 0, ZeroAddress)).wait()
  const bySender = concat([zeroPadValue(owner.address, 32), new Uint8Array(32), '0x01'])
  return {
    address: String(safe.target).toLowerCase(),
    async approve(digest: string) {
      const call = library.interface.encodeFunctionData('signMessage', [digest])
      await (await safe.execTransaction(library, 0, call, 1, 0, 0, 0, ZeroAddress, ZeroAddress, bySender)).wait()
    },
  }
}

test('a Safe’s ballot that is approved on-chain counts only if that was before the close', async () => {
  const safe = await deploySafe()
  const poll = await pollClosingIn(1000)
  const [inTime, late] = ['in time', 'late'].map((text) => ({
    signer: safe.address,
    digest: id(text),
    signature: '0x',
    isBallot: true,
  }))
  const forged = { ...inTime, signer: poll.owner }
  // A copy of the poll stands for another browser.
  const judge = async (...claims) => (await checkPollSignatures({ ...poll }, claims)).map(verdictOf)

  expect(await judge(inTime, late, forged)).toEqual([undefined, undefined, false])
  await evm.provider.send('anvil_mine', [7])
  await safe.approve(inTime.digest)
  expect(await judge(inTime, late, forged)).toEqual([true, undefined, false])

  await evm.provider.send('evm_setNextBlockTimestamp', [poll.endTime / 1000 + 1])
  await safe.approve(late.digest)
  await evm.provider.send('anvil_mine', [5])
  expect(await judge(inTime, late, forged)).toEqual([true, false, false])
  // A certificate can only be signed after the close.
  expect(await judge({ ...late, isBallot: false })).toEqual([true])
})

test('with no old state, today’s answer tells forgeries from a ballot that may be real', async () => {
  const [owner, stranger] = evm.wallets
  const wallet = String((await evm.deploy(OwnedWallet, owner.address)).target).toLowerCase()
  const poll = await pollClosingIn(1000)
  const pruned = await scriptedRpc((call) =>
    call.method === 'eth_call' && call.params[1] !== 'latest'
      ? { error: { code: -32000, message: 'missing trie node' } }
      : forward(evm.url, call),
  )
  useRpcs([pruned.url])
  const digest = id('ballot')
  const wrapped = concat([
    AbiCoder.defaultAbiCoder().encode(['address', 'bytes', 'bytes'], [wallet, '0x', '0x']),
    suffix,
  ])
  const claims = [
    [poll.owner, suffix],
    [poll.owner, wrapped],
    [wallet, stranger.signingKey.sign(digest).serialized],
    [wallet, owner.signingKey.sign(digest).serialized],
  ].map(([signer, signature]) => ({ signer, digest, signature, isBallot: true }))
  expect(await checkPollSignatures(poll, claims)).toMatchObject([
    { known: true, value: false },
    { known: false, today: false },
    { known: false, today: false },
    { known: false, today: true },
  ])
})
