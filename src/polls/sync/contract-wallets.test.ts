import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { setChains } from '../../chain/chains.ts'
import { takeSnapshot } from '../../chain/power/snapshot.ts'
import { CHAIN, useRpcs } from '../../chain/testing/network.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { memoryDisk } from '../../storage/disk.ts'
import { until } from '../../waku/testing/client.ts'
import { recount } from '../export/recount.ts'
import { toResultFile } from '../export/result-file.ts'
import { pollId } from '../protocol/poll.ts'
import { verifyMessages } from '../protocol/verify.ts'
import { resultOf } from '../testing/evidence.ts'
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

  const chainReads = new PollChainReads(link, memoryDisk(), { busy: () => false, idle: () => false, changed() {} })
  onTestFinished(() => chainReads.stop())
  askAboutEntries(chainReads, poll, entries)
  await until(() => chainReads.contractSignatures.size === 2)
  expect(entries.map(({ id }) => chainReads.contractSignatures.get(id).value)).toEqual([true, false])

  const file = toResultFile(link, { result: await resultOf(link, []), powerOf: () => undefined })
  expect((await recount({ ...file, withdrawal: withdrawals[0] })).problems).toEqual([])
  expect((await recount({ ...file, withdrawal: withdrawals[1] })).problems).toEqual([
    expect.stringMatching(/^The withdrawal/),
  ])
})
