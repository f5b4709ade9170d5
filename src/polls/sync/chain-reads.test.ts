import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { findChain, setChains } from '../../chain/chains.ts'
import { takeSnapshot } from '../../chain/power/snapshot.ts'
import { fixSource } from '../../chain/power/source-token.ts'
import { CHAIN, forward, scriptedRpc, useRpcs } from '../../chain/testing/network.ts'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { until } from '../../waku/testing/client.ts'
import { recount } from '../export/recount.ts'
import { toResultFile } from '../export/result-file.ts'
import { pollId } from '../protocol/poll.ts'
import { verifyMessages } from '../protocol/verify.ts'
import { resultOf } from '../testing/evidence.ts'
import { lastingDisk } from '../testing/flood.ts'
import { deploySafe } from '../testing/safe.ts'
import { makePoll, seededWallet } from '../testing/signed.ts'
import { askAboutEntries } from './chain-questions.ts'
import { PollChainReads } from './chain-reads.ts'

const author = seededWallet('author')
let evm

beforeAll(async () => {
  evm = await startEvm()
  useRpcs([evm.url])
})
afterAll(() => {
  setChains([])
  return evm.stop()
})

function startReads(link, disk = lastingDisk()) {
  const chainReads = new PollChainReads(link, disk, { busy: () => false, idle: () => false, changed() {} })
  onTestFinished(() => chainReads.stop())
  return chainReads
}

test('power is read afresh when the RPC of a source on another chain is changed', async () => {
  const other = await startEvm(['--chain-id', '5'])
  onTestFinished(() => other.stop())
  const own = findChain(CHAIN)
  const useOtherRpc = (url: string) => setChains([own, { ...own, id: 5, rpcs: [url] }])
  const liar = await scriptedRpc(async (call) => {
    const { result, error } = await forward(other.url, call)
    return { error, result: call.method === 'eth_call' ? result?.replace(/4d$/, '05') : result }
  })
  const voter = author.address.toLowerCase()
  const club = await other.deploy(PlainToken, 'Club', 'CLUB', 0)
  await (await club.mintMany([voter], 77n)).wait()
  useOtherRpc(other.url)
  const token = String(club.target).toLowerCase()
  const source = await fixSource({ kind: 'balance', chainId: 5, token, tokenId: 0n, multiplier: '1', decimals: 0 })
  const snapshot = await takeSnapshot(CHAIN, undefined, 'balance')
  const link = makePoll(author, { ...snapshot, weighted: true, sources: [source], units: { symbol: 'C', decimals: 0 } })

  const disk = lastingDisk()
  async function powerThrough(url: string) {
    useOtherRpc(url)
    const chainReads = startReads(link, disk)
    chainReads.wantPower(voter)
    await until(async () => chainReads.power.has(voter) && (await disk.list('log/power/')).length > 0)
    chainReads.stop()
    return chainReads.power.get(voter).value
  }
  expect([await powerThrough(liar.url), await powerThrough(other.url)]).toEqual([5n, 77n])
})

test('a Safe cannot lodge a withdrawal in time, and approve it once it has seen the result', async () => {
  const safe = await deploySafe(evm)
  const timestamp = (await evm.provider.getBlock('latest')).timestamp * 1000
  const snapshot = await takeSnapshot(CHAIN, undefined, 'balance')
  const poll = { ...makePoll(author, { ...snapshot, timestamp }).poll, owner: safe.address, signature: '0x' }
  const link = { id: pollId(poll), poll }
  const withdrawals = ['In time', 'Late'].map((reason) => ({ timestamp, reason, replacement: '', signature: '0x' }))
  const messages = withdrawals.map((withdrawal) => ({ ballots: [], withdrawal }))
  const entries = (await verifyMessages(link, messages)).flat()
  await safe.approve(link.id)
  await safe.approve(entries[0].value.digest)
  await evm.provider.send('evm_setNextBlockTimestamp', [poll.endTime / 1000 + 1])
  await safe.approve(entries[1].value.digest)

  const chainReads = startReads(link)
  askAboutEntries(chainReads, poll, entries)
  await until(() => chainReads.contractSignatures.size === 2)
  expect(entries.map(({ id }) => chainReads.contractSignatures.get(id).value)).toEqual([true, false])

  const file = toResultFile(link, { result: await resultOf(link, []), powerOf: () => undefined })
  expect((await recount({ ...file, withdrawal: withdrawals[0] })).problems).toEqual([])
  expect((await recount({ ...file, withdrawal: withdrawals[1] })).problems).toEqual([
    expect.stringMatching(/^The withdrawal/),
  ])
})
