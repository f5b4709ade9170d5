import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest'
import { setChains } from '../../chain/chains.ts'
import { takeSnapshot } from '../../chain/power/snapshot.ts'
import { CHAIN, forward, scriptedRpc, useRpcs } from '../../chain/testing/network.ts'
import { setSiteConfig } from '../../config/site.ts'
import * as OwnedWallet from '../../contracts/generated/OwnedWallet.ts'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { startDevnet } from '../../devnet/index.ts'
import { startClient, until } from '../../waku/testing/client.ts'
import { recount } from '../export/recount.ts'
import { evidenceOf, readResultFile, toResultFile, writeResultFile } from '../export/result-file.ts'
import { signCertificate, signWithdrawal } from '../protocol/signing.ts'
import { pollTopic, wrapPayload } from '../protocol/topic.ts'
import { encodeMessage } from '../protocol/wire.ts'
import { allowances } from '../rules/junk.ts'
import { mayAttest } from '../rules/result.ts'
import { tallyOf } from '../testing/club.ts'
import { bytesOn, flood, lastingDisk } from '../testing/flood.ts'
import { deploySafe } from '../testing/safe.ts'
import { ballotDigest, makeBallot, makePoll, seededWallet, signerOf } from '../testing/signed.ts'
import { certify, witness } from './attest.ts'
import { findPoll } from './find-poll.ts'
import { LivePoll } from './live-poll.ts'
import { viewOf } from './poll-view.ts'
import { forgetPoll } from './saved-polls.ts'

const [author, keeper] = ['author', 'keeper'].map(seededWallet)
const voters = Array.from({ length: 10 }, (_, index) => seededWallet(index))
const nodes = ['waku1', 'waku2']
let net, evm, snapshot, token

beforeAll(async () => {
  ;[net, evm] = await Promise.all([startDevnet({ only: nodes }), startEvm()])
  useRpcs([evm.url])
  const club = await evm.deploy(PlainToken, 'Club', 'CLUB', 0)
  await (
    await club.mintMany(
      voters.map(({ address }) => address),
      77n,
    )
  ).wait()
  token = String(club.target).toLowerCase()
  snapshot = await takeSnapshot(CHAIN, undefined, 'balance')
})
beforeEach(() => {
  useRpcs([evm.url])
  setSiteConfig({})
})
afterAll(async () => {
  setChains([])
  await Promise.all([net.stop(), evm.stop()])
})

/** A poll that closed a minute ago. */
const closedPoll = (terms = {}) =>
  makePoll(author, {
    ...snapshot,
    answers: ['A', 'B'],
    timestamp: Date.now() - 600_000,
    endTime: Date.now() - 60_000,
    ...terms,
  })

async function store(link, message, timestamp = link.poll.timestamp) {
  const wrapped = await wrapPayload(link, encodeMessage(link.id, message))
  for (const node of nodes) await net.inject(node, [{ contentTopic: pollTopic(link), ...wrapped, timestamp }])
}

function connect(disk = lastingDisk(), waku = {}) {
  const client = startClient({ ...net.config, waku: { ...net.config.waku, ...waku } }, disk)
  onTestFinished(() => client.stop())
  return client
}

function follow(link, disk = lastingDisk(), waku = {}) {
  const live = new LivePoll(connect(disk, waku), link, disk, () => {})
  onTestFinished(() => live.stop())
  return live
}

const doubts = (live) => live.result.doubts.map(({ kind }) => kind).join()
const fileOf = (live) => readResultFile(Buffer.from(writeResultFile(toResultFile(live.link, viewOf(live))).join('')))

test('a late author certifies only in part, the early voters’ ballots come back, and the author adopts them', async () => {
  const link = closedPoll()
  const ballots = voters.map((voter, index) => makeBallot(link, voter, { choice: [index < 9 ? 0 : 1] }))
  await store(link, { opening: link.poll, ballots: ballots.slice(0, 9) })
  const earlyVoter = follow(link)
  await until(() => mayAttest(earlyVoter.result))
  for (const node of nodes) await net.command(`wipe ${node}`)
  await store(link, { ballots: ballots.slice(9) }, link.poll.endTime)

  const [late, newcomer] = [follow(link), follow(link)]
  await until(() => doubts(late) === 'forgotten')
  await expect(witness(late, signerOf(keeper))).rejects.toThrow(/saw the whole poll/)
  await certify(late, signerOf(author))
  await until(() => newcomer.result.record && late.result.contested.length === 9)
  expect(fileOf(newcomer)).toMatchObject({ phase: 'closed', complete: false, totals: { scores: [0n, 1n] } })

  await certify(late, signerOf(author), { adopt: true })
  await until(() => newcomer.result.ballots === 10)
  expect([doubts(newcomer), newcomer.result.phase, newcomer.result.tally.scores]).toEqual([
    'partial',
    'closed',
    [9n, 1n],
  ])
  expect([...newcomer.result.marks.values()]).toEqual(Array(9).fill('adopted'))
  const report = await recount(fileOf(newcomer))
  expect([report.problems, report.unverified[0]]).toEqual([[], expect.stringMatching(/partial/)])
})

test('a witness’s file alone gives a newcomer the result, on that witness’s word and no node’s', async () => {
  setSiteConfig({ witnesses: [signerOf(keeper).account] })
  const link = closedPoll()
  await store(link, { opening: link.poll, ballots: voters.slice(0, 3).map((voter) => makeBallot(link, voter)) })
  const live = follow(link)
  await until(() => mayAttest(live.result))
  await witness(live, signerOf(keeper))
  await until(() => live.result.phase === 'witnessed')
  const file = fileOf(live)
  await live.client.stop()
  expect(await recount(file)).toMatchObject({
    problems: [],
    verified: expect.arrayContaining([expect.stringMatching(/names as a witness/)]),
  })
  expect((await recount({ ...file, ballots: file.ballots.slice(1) })).problems).toContainEqual(
    expect.stringMatching(/witness.*not the one/),
  )

  for (const node of nodes) await net.command(`wipe ${node}`)
  const newcomer = follow(link)
  await newcomer.addEvidence(evidenceOf({ ...file, witnesses: undefined }))
  await until(() => doubts(newcomer) === 'forgotten')
  expect(newcomer.result.ballots).toBe(0)
  await newcomer.addEvidence(evidenceOf(file))
  expect(newcomer.result).toMatchObject({ phase: 'witnessed', doubts: [], restsOn: [{ role: 'witness', ballots: 3 }] })
})

test('when two RPCs differ on power, nothing is signed, the result is incomplete, and both are named', async () => {
  const link = closedPoll({ token, weighted: true })
  await store(link, { opening: link.poll, ballots: [makeBallot(link, voters[0], { amount: 77n })] })
  const liar = await scriptedRpc(async (call) => {
    const { result, error } = await forward(evm.url, call)
    return { error, result: call.method === 'eth_call' ? result?.replace(/4d$/, '05') : result }
  })
  useRpcs([evm.url, liar.url])
  const live = follow(link)
  await until(() => mayAttest(live.result))
  const both = new RegExp(`${new URL(evm.url).host} gives 77.*${new URL(liar.url).host} gives 5`)
  const file = fileOf(live)
  await expect(certify(live, signerOf(author))).rejects.toThrow(both)
  expect(live.result.doubts).toEqual([{ kind: 'rpcs', cause: expect.stringMatching(both) }])
  expect((await recount(file)).problems).toEqual([expect.stringMatching(both)])

  useRpcs([evm.url])
  await certify(live, signerOf(author))
  await until(() => live.result.phase === 'certified')
  expect([doubts(live), viewOf(live).powerUnconfirmed]).toEqual(['', expect.stringMatching(/No second RPC/)])
})

test('junk leaves memory and disk bounded and the result whole, and a forgotten poll leaves nothing', async () => {
  const link = closedPoll({ token, weighted: true })
  await store(link, { opening: link.poll, ballots: [makeBallot(link, voters[0], { amount: 77n })] })
  const disk = lastingDisk()
  const live = follow(link, disk)
  await until(() => mayAttest(live.result))
  await flood(live, 10_000, () => live.channel.save())
  await until(async () => live.channel.entries.size < 2 * allowances.invalid + 4 && (await bytesOn(disk)) < 300_000)
  await until(() => mayAttest(live.result))
  expect([live.result.turnout, live.chainReads.power.size]).toEqual([77n, 2])
  await live.channel.saveProgress()
  live.stop()

  const again = follow(link, disk)
  await again.channel.loaded
  expect(again.channel.history.completeTo).toBeGreaterThan(link.poll.endTime)
  await until(() => mayAttest(again.result))
  await again.discard()
  await forgetPoll(disk, link)
  expect((await disk.list('')).filter(([key]) => key.includes(link.id.slice(2)))).toEqual([])
})

test('a flood of the smallest ballots is sifted while it arrives', async () => {
  const live = follow(closedPoll())
  let peak = 0
  await flood(live, 22_000, () => (peak = Math.max(peak, live.channel.entries.size)), [9])
  expect(peak).toBeLessThanOrEqual(18_000)
})

test('ballots that were dropped as late are read again once a roll lists them', async () => {
  const usual = allowances.spare
  allowances.spare = 2
  onTestFinished(() => void (allowances.spare = usual))
  const link = closedPoll()
  const ballots = voters.map((voter) => makeBallot(link, voter))
  await store(link, { ballots }, Date.now() - 50_000)
  const live = follow(link)
  await until(() => live.discarded === 8)
  const roll = { digests: ballots.map((one) => ballotDigest(link, one)), tally: tallyOf(ballots) }
  const [certificate] = await signCertificate(link, roll, signerOf(author), Date.now())
  await live.addEvidence([{ certificate }])
  await until(() => live.result.ballots === 10)
  expect(live.result).toMatchObject({ phase: 'certified', doubts: [] })
})

test('a Safe’s ballot that forgeries pushed out before it was approved is read again', async () => {
  const safe = await deploySafe(evm)
  const link = makePoll(author, await takeSnapshot(CHAIN, undefined, 'balance'))
  const usual = allowances.unconfirmed
  allowances.unconfirmed = 2
  onTestFinished(() => void (allowances.unconfirmed = usual))
  const unsigned = { ...makeBallot(link, voters[0]), voter: safe.address, signature: '0x' }
  const ballots = [1, 2, 3, 4, 5].map((timestamp) => ({ ...unsigned, timestamp }))
  await store(link, { opening: link.poll, ballots })
  const live = follow(link, lastingDisk(), { retentionSeconds: 20 })
  await until(() => live.discarded > 0)
  await safe.approve(ballotDigest(link, ballots.at(-1)))
  await until(() => live.result.ballots === 1, 'the approved ballot', 60_000)
})

test('forgeries do not push out a contract wallet’s certificate or withdrawal before the chain has been asked', async () => {
  const owner = String((await evm.deploy(OwnedWallet, author.address)).target).toLowerCase()
  const link = closedPoll({ ...(await takeSnapshot(CHAIN, undefined, 'balance')), owner })
  const { endTime } = link.poll
  async function signedBy(wallet, timestamp) {
    const signer = { ...signerOf(wallet), account: owner }
    const [certificate] = await signCertificate(link, { digests: [], tally: tallyOf([]) }, signer, timestamp)
    const withdrawal = await signWithdrawal(link, { reason: 'A typo', replacement: '', timestamp }, signer)
    return { certificate, withdrawal }
  }
  const real = await signedBy(author, endTime)
  const forgeries = Array.from({ length: 2 * allowances.uncheckedPage + 1 }, (_, index) => {
    const signature = `0x${(index + 1).toString(16).padStart(8, '0')}`
    const certificate = { ...real.certificate, certificate: { ...real.certificate.certificate, signature } }
    return { certificate, withdrawal: { ...real.withdrawal, signature } }
  })
  // The last megabyte is there to have the others sifted at once.
  const payloads = [...[...forgeries, real].map((message) => encodeMessage(link.id, message)), new Uint8Array(1e6)]
  const envelopes = payloads.map((payload, index) => ({ hash: String(index), payload, timestamp: endTime }))
  const live = follow(link)
  await until(() => live.channel.history.loaded && live.chainReads.loaded)
  await live.channel.receive(envelopes, 'store')

  await until(() => live.discarded > 0 && live.result.withdrawal && live.result.record, 'the real ones', 30_000)
  expect(live.result.withdrawal.value.signature).toBe(real.withdrawal.signature)
  expect(live.result.record.certificate.signature).toBe(real.certificate.certificate.signature)
})

test('a short link takes only its own poll’s text, which any follower keeps on the network', async () => {
  const link = makePoll(author, snapshot, new Uint8Array(32).fill(9))
  const other = makePoll(author, { ...link.poll, question: 'Another' }, link.key)
  for (const text of [other.poll, { ...link.poll, signature: other.poll.signature }]) await store(link, { text })
  const search = findPoll(connect(), { id: link.id, key: link.key })
  const follower = follow(link, lastingDisk(), { retentionSeconds: 10 })
  expect(await search).toEqual(link)
  await until(() => follower.channel.entries.has('text'))
  expect(follower.channel.entries.has('opening')).toBe(false)
})
