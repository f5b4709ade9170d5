import { AbiCoder, concat, id } from 'ethers'
import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest'
import { takeSnapshot } from '../../chain/power/snapshot.ts'
import { CHAIN, forward, scriptedRpc, useRpcs } from '../../chain/testing/network.ts'
import * as OwnedWallet from '../../contracts/generated/OwnedWallet.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { deploySafe } from '../testing/safe.ts'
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

test('a Safe’s ballot that is approved on-chain counts only if that was before the close', async () => {
  const safe = await deploySafe(evm)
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
