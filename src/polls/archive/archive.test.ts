import { once } from 'node:events'
import { createServer } from 'node:http'
import * as fc from 'fast-check'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { setChains } from '../../chain/chains.ts'
import { setSiteConfig } from '../../config/site.ts'
import { startDevnet } from '../../devnet/index.ts'
import { count } from '../count.ts'
import { toResultFile } from '../export/result-file.ts'
import { signCertificate, signWithdrawal } from '../protocol/signing.ts'
import { pollTopic } from '../protocol/topic.ts'
import { encodeMessage } from '../protocol/wire.ts'
import { damaged } from '../testing/damage.ts'
import { openingOf, resultOf } from '../testing/evidence.ts'
import { ballotDigest, makeBallot, makePoll, seededWallet, signerOf } from '../testing/signed.ts'
import { download } from './download.ts'
import { archiveName, writeArchiveFile } from './file.ts'
import { lookInArchives } from './lookup.ts'

const author = seededWallet('author')
const served = new Map()
const server = createServer((request, response) => {
  const answer = served.get(request.url)
  if (typeof answer === 'function') answer(response)
  else response.writeHead(answer ? 200 : 404).end(answer)
})
let host, devnet

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  host = `http://127.0.0.1:${server.address().port}`
  setSiteConfig({ archives: [`${host}/a`] })
  // Only a chain can say that a bad signature is not a contract wallet's.
  devnet = await startDevnet({ only: ['rpc1', 'rpc2'] })
  setChains(devnet.config.chains)
})
afterAll(async () => {
  server.close()
  server.closeAllConnections()
  await devnet.stop()
})

/** A closed poll with three ballots, of which its author certified the first `certified`. */
async function closedPoll({ key = undefined, question = 'Where shall we meet?', certified = 3 } = {}) {
  const link = makePoll(author, { timestamp: 1_700_000_000_000, question }, key)
  const { timestamp, endTime } = link.poll
  const ballots = [0, 0, 1].map((answer, i) => makeBallot(link, seededWallet(i), { choice: [answer], timestamp }))
  const listed = ballots.slice(0, certified)
  const digests = listed.map((ballot) => ballotDigest(link, ballot))
  const tally = count(
    'single',
    3,
    listed.map(({ choice }) => ({ choice, weight: 1n })),
  )
  const [certificate] = await signCertificate(link, { digests, tally }, signerOf(author), endTime + 1)
  const arrivals = [
    openingOf(link),
    { message: { ballots }, at: timestamp },
    { message: { certificate }, at: endTime + 1 },
  ]
  const result = await resultOf({ ...link, key: undefined }, arrivals)
  const file = toResultFile(link, { result, powerOf: () => undefined })
  return { link, file, bytes: await writeArchiveFile(link, file) }
}

function lookUp(link, answer) {
  served.set(`/a/${archiveName(link)}`, answer)
  return lookInArchives({ id: link.id, key: link.key })
}

/** What a newcomer with no other source makes of it. */
function resultFrom(link, { messages }) {
  const arrivals = messages.map((message) => ({ message, at: 0, via: 'filter' }))
  return resultOf({ ...link, key: undefined }, arrivals)
}

const refusal = (link, problem) => ({
  poll: undefined,
  messages: [],
  reports: [{ url: `${host}/a/${archiveName(link)}`, problem, detail: expect.any(String) }],
})

test.each([undefined, new Uint8Array(32).fill(7)])('a file alone gives the poll and its result (%#)', async (key) => {
  const { link, bytes } = await closedPoll({ key })
  const found = await lookUp(link, bytes)
  expect(found.poll).toMatchObject({ question: link.poll.question, signature: link.poll.signature })
  expect(found.reports).toEqual([{ url: `${host}/a/${archiveName(link)}` }])
  expect(await resultFrom(link, found)).toMatchObject({
    phase: 'certified',
    doubts: [],
    tally: { scores: [2n, 1n, 0n] },
  })
})

test('a private poll’s file and its name give nothing away, and its key names no other poll’s file', async () => {
  const key = new Uint8Array(32).fill(7)
  const { link, file, bytes } = await closedPoll({ key })
  const visible = archiveName(link) + Buffer.from(bytes).toString('latin1')
  const topic = /[0-9a-f]{64}/.exec(pollTopic(link))[0]
  const secrets = ['Lisbon', link.id.slice(2, 12), topic.slice(0, 10), '0707070707', file.ballots[0].voter.slice(2)]
  expect(secrets.filter((secret) => visible.includes(secret))).toEqual([])

  const twin = await closedPoll({ key, question: 'Another?' })
  expect(archiveName(twin.link)).not.toBe(archiveName(link))
  expect(await lookUp(link, twin.bytes)).toEqual(refusal(link, 'damaged'))
  expect(await lookUp(link, await writeArchiveFile({ id: link.id }, file))).toEqual(refusal(link, 'damaged'))
})

test.each(
  Object.entries({
    'the question': (file) => (file.poll.question += '!'),
    'the author’s signature': (file) => (file.poll.signature = file.ballots[0].signature),
    'a choice': (file) => (file.ballots[0].choice = [2]),
    'a voter’s signature': (file) => (file.ballots[0].signature = file.ballots[1].signature),
    'a weight': (file) => (file.ballots[0].weight = 9n),
    'the winner': (file) => (file.totals.winners = [1]),
    'the certified totals': (file) => (file.certificate.totals = '1,2,0'),
    'the roll': (file) => file.certificate.roll.pop(),
    'the ballots, with totals to match': (file) => {
      file.ballots = file.ballots.filter(({ choice }) => choice[0] === 1)
      file.totals = { scores: [0n, 1n, 0n], scale: 1n, winners: [1], turnout: 1n, ballots: 1 }
    },
  }),
)('a file with a change to %s gives nothing, and is named', async (_, tamper) => {
  const { link, file } = await closedPoll()
  const copy = structuredClone(file)
  tamper(copy)
  expect(await lookUp(link, await writeArchiveFile(link, copy))).toEqual(refusal(link, 'altered'))
})

test('a witness’s statement is checked too, and a stranger’s contract cannot spoil a file', async () => {
  const { link, file } = await closedPoll()
  const witness = seededWallet('witness')
  const digests = file.ballots.map(({ digest }) => digest)
  const [{ certificate }] = await signCertificate(
    link,
    { digests, tally: file.totals, asWitness: true },
    signerOf(witness),
    1,
  )
  const withStatement = (change) => writeArchiveFile(link, { ...file, witnesses: [{ ...certificate, ...change }] })
  expect((await lookUp(link, await withStatement({}))).reports[0].problem).toBeUndefined()
  for (const change of [{ totals: '0,3,0' }, { roll: digests.slice(1) }]) {
    expect(await lookUp(link, await withStatement(change))).toEqual(refusal(link, 'altered'))
  }
  const disowned = await withStatement({ witness: devnet.samples.token.toLowerCase() })
  expect((await resultFrom(link, await lookUp(link, disowned))).phase).toBe('certified')
})

test('a withdrawal is checked too', async () => {
  const { link, file } = await closedPoll()
  const terms = { timestamp: link.poll.timestamp, reason: 'A typo', replacement: '' }
  const withdrawal = await signWithdrawal(link, terms, signerOf(author))
  const withChange = (change) => writeArchiveFile(link, { ...file, withdrawal: { ...withdrawal, ...change } })
  expect((await lookUp(link, await withChange({}))).reports[0].problem).toBeUndefined()
  expect(await lookUp(link, await withChange({ reason: 'Fraud' }))).toEqual(refusal(link, 'altered'))
})

test('a truncated, foreign, oversized or unreachable file gives nothing, and is named', async () => {
  const { link, bytes } = await closedPoll()
  const other = await closedPoll({ question: 'Another?' })
  expect(await lookUp(link, bytes.subarray(0, -40))).toEqual(refusal(link, 'damaged'))
  expect(await lookUp(link, other.bytes)).toEqual(refusal(link, 'foreign'))
  const relabelled = await writeArchiveFile(link, { ...other.file, id: link.id })
  expect(await lookUp(link, relabelled)).toEqual(refusal(link, 'altered'))
  const huge = (response) => response.writeHead(200, { 'content-length': 2 ** 30 }).write('{')
  expect(await lookUp(link, huge)).toEqual(refusal(link, 'too-large'))
  expect(await lookUp(link, (response) => response.writeHead(502).end())).toEqual(refusal(link, 'unreachable'))
  expect(await lookUp(link, (response) => response.destroy())).toEqual(refusal(link, 'unreachable'))

  served.set('/endless', (response) => response.write(Buffer.alloc(5000)))
  await expect(download(`${host}/endless`, 1000)).rejects.toMatchObject({ problem: 'too-large' })
})

test('an archive without the file says nothing, and a bad one does not hide a good one', async () => {
  const { link, bytes } = await closedPoll()
  const homePage = (response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<p>Home')
  for (const answer of [undefined, homePage]) expect(await lookUp(link, answer)).toEqual({ messages: [], reports: [] })

  setSiteConfig({ archives: [`${host}/a`, `${host}/b/`] })
  onTestFinished(() => setSiteConfig({ archives: [`${host}/a`] }))
  served.set(`/b/${archiveName(link)}`, bytes)
  const found = await lookUp(link, bytes.subarray(0, 100))
  expect(found.reports.map(({ problem }) => problem)).toEqual(['damaged', undefined])
  expect((await resultFrom(link, found)).phase).toBe('certified')
})

test('a file that records a dispute passes it on, and a file’s times make no ballot count', async () => {
  const { link, file, bytes } = await closedPoll({ certified: 0 })
  expect(file.phase).toBe('disputed')
  const found = await lookUp(link, bytes)
  expect(await resultFrom(link, found)).toMatchObject({ phase: 'disputed', contested: { length: 3 } })

  const unsigned = await writeArchiveFile(link, { ...file, phase: 'closed', certificate: undefined })
  const result = await resultFrom(link, await lookUp(link, unsigned))
  expect([result.ballots, result.doubts.length > 0]).toEqual([0, true])
})

test.each([undefined, new Uint8Array(32).fill(7)])('random damage is named, or changes nothing (%#)', async (key) => {
  const { link, bytes } = await closedPoll({ key })
  const wire = ({ messages }) => messages.flatMap(({ ballots = [] }) => encodeMessage(link.id, { ballots }).join())
  const intact = wire(await lookUp(link, bytes)).filter(Boolean)
  const property = fc.asyncProperty(damaged(bytes), async (broken) => {
    const found = await lookUp(link, broken)
    expect(found.reports).toHaveLength(1)
    expect(wire(found).filter(Boolean)).toEqual(found.reports[0].problem ? [] : intact)
  })
  await fc.assert(property, { seed: 14, numRuns: 100 })
})
