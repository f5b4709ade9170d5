import * as fc from 'fast-check'
import Papa from 'papaparse'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { setChains } from '../../chain/chains.ts'
import { readPower } from '../../chain/power/power.ts'
import { takeSnapshot } from '../../chain/power/snapshot.ts'
import { ok } from '../../chain/rpc/read-result.ts'
import * as PlainToken from '../../contracts/generated/PlainToken.ts'
import { startEvm } from '../../contracts/testing/evm.ts'
import { recount } from './recount.ts'
import { writeResultCsv } from './result-csv.ts'
import { readResultFile, toResultFile, writeResultFile } from './result-file.ts'
import { signCertificate } from '../protocol/signing.ts'
import * as club from '../testing/club.ts'
import { damaged } from '../testing/damage.ts'
import { openingOf, resultOf } from '../testing/evidence.ts'
import { makeBallot, makePoll, seededWallet, signerOf } from '../testing/signed.ts'

const author = seededWallet('author')
const voters = [0, 1, 2, 3].map(seededWallet)
const answers = ['=1+1', 'Prague, "old town"', '-;=2']
let evm, chain, text: string

const read = (json: string) => readResultFile(Buffer.from(json))
const recountAfter = (change: (file) => unknown) => {
  const file = JSON.parse(text)
  change(file)
  return recount(read(JSON.stringify(file)))
}

beforeAll(async () => {
  evm = await startEvm()
  chain = { id: 31337, name: 'Local', rpcs: [evm.url], currency: { name: 'Ether', symbol: 'ETH', decimals: 18 } }
  setChains([chain])
  const token = await evm.deploy(PlainToken, 'Club', 'CLUB', 2)
  const holders = voters.map(({ address }) => address.toLowerCase())
  await (await token.mintMany(holders, 1000n)).wait()
  const snapshot = await takeSnapshot(31337, (await token.getAddress()).toLowerCase(), 'balance')
  const link = makePoll(author, { ...snapshot, weighted: true, answers })
  const cast = (voter, answer, amount, more = {}) =>
    makeBallot(link, voters[voter], { choice: [answer], amount, timestamp: 2, ...more })
  const ballots = [
    cast(0, 0, 1000n, { reason: ' @SUM(A1)\n=cmd' }),
    cast(1, 1, 250n),
    cast(2, 2, 5n),
    cast(2, 0, 9n, { timestamp: 1 }),
    cast(3, 0, 1001n),
  ]
  const arrivals = [openingOf(link), { message: { ballots }, at: link.poll.timestamp }]
  const power = await readPower(snapshot, holders)
  const { counted, tally } = await resultOf(link, arrivals, { power })
  const digests = counted.map(({ entry }) => entry.id)
  const [certificate] = await signCertificate(link, { digests, tally }, signerOf(author), link.poll.endTime + 1)
  const result = await resultOf(link, [...arrivals, { message: { certificate }, at: link.poll.endTime + 1 }], { power })
  text = writeResultFile(
    toResultFile(link, { result, powerOf: (voter) => power.get(voter) }, { symbol: 'CLUB', decimals: 2 }),
  ).join('')
})
afterAll(() => evm.stop())

test('an honest file recounts to the same result, and says what it cannot show', async () => {
  const report = await recount(read(text))
  expect(report).toMatchObject({ problems: [], tally: { scores: [1000n, 250n, 5n] }, ballots: 3 })
  expect(report.verified.join()).toMatch(/signatures of 5 ballots.*power behind 5 ballots.*totals.*certified/)
  expect(report.unverified).toEqual([expect.stringMatching(/before the close/), expect.stringMatching(/left out/)])
})

test('with no chain, it checks the rest and says that power is the file’s word', async () => {
  setChains([])
  const report = await recount(read(text)).finally(() => setChains([chain]))
  expect(report.problems).toEqual([])
  expect(report.unverified[0]).toMatch(/power behind 5 ballots is the file’s word/)
  expect(report.unverified[1]).toMatch(/symbol and decimals/)
})

describe('a file of a later visitor', () => {
  const [a1, a2, b1] = [club.ballot(0, 0), club.ballot(1, 0), club.ballot(2, 1)]
  async function recountOf(arrivals, options = {}) {
    const result = await resultOf(club.link, arrivals, { now: club.end + 20 * club.day, ...options })
    setChains([])
    return recount(toResultFile(club.link, { result, powerOf: () => undefined })).finally(() => setChains([chain]))
  }

  test('says that the result was disputed, and that an earlier roll had ballots which it lacks', async () => {
    const [earlierRoll] = await club.signed([a1, a2, b1])
    const { unverified } = await recountOf([earlierRoll, ...(await club.signed([b1], { at: club.end + 9 * club.day }))])
    expect(unverified.join()).toMatch(/lists 2 ballots that this file lacks.*saw it as disputed/)
  })

  test('is not faulted for a stranger’s witness statement that cannot be checked', async () => {
    const [{ message, at }] = await club.signed([a1], { by: club.stranger })
    const page = { ...message.certificate, certificate: { ...message.certificate.certificate, signature: '0x' } }
    const arrivals = [...(await club.signed([a1])), { message: { certificate: page }, at }]
    const { problems, unverified } = await recountOf(arrivals, { verdict: ok(true) })
    expect([problems, unverified[0]]).toEqual([[], expect.stringMatching(/^The statement of witness/)])
  })
})

describe('a change is named', () => {
  const changes = {
    digest: (value) => value.slice(0, -1) + (value.endsWith('0') ? '1' : '0'),
    voter: () => author.address,
    timestamp: (value) => value + 1,
    choice: ([answer]) => [(answer + 1) % 3],
    amount: (value) => String(BigInt(value) - 1n),
    reason: (value) => `${value}!`,
    signature: (value) => value.slice(0, -2) + (value.endsWith('1b') ? '1c' : '1b'),
    power: (value) => String(BigInt(value) + 1n),
    why: () => 'choice',
    weight: (value) => String(BigInt(value) + 1n),
  }

  test.each(Object.keys(changes))('in the %s of any ballot', async (field) => {
    for (const [list, name] of [
      ['ballots', 'Ballot'],
      ['notCounted', 'Uncounted ballot'],
    ]) {
      for (const [index, ballot] of JSON.parse(text)[list].entries()) {
        if (!(field in ballot)) continue
        const { problems } = await recountAfter((file) => (file[list][index][field] = changes[field](ballot[field])))
        expect(problems[0]).toContain(`${name} ${index + 1}, of `)
      }
    }
  })

  test.each([
    [(file) => (file.totals.scores[1] = '251'), /total for “Prague.*251.*250/],
    [(file) => file.totals.scores.push('0'), /number of totals/],
    [(file) => (file.totals.winners = [1]), /winners/],
    [(file) => (file.totals.turnout = '1'), /turnout/],
    [(file) => (file.totals.scale = '10'), /scale/],
    [(file) => (file.totals.ballots = 4), /number of ballots/],
    [(file) => (file.token.decimals = 0), /token/],
    [(file) => (file.poll.question = 'Other'), /^The poll/],
    [(file) => (file.poll.signature = file.certificate.signature), /^The poll: the signature/],
    [(file) => file.ballots.push(file.ballots[0]), /Ballot 4.*another ballot/],
    [(file) => file.ballots.pop(), /certificate: it lists ballot 0x/],
    [(file) => file.notCounted.push({ ...file.ballots.pop(), why: 'power' }), /Uncounted ballot 3.*is valid/],
    [
      (file) => file.ballots.push({ ...file.notCounted.find(({ why }) => why === 'power'), weight: '1001' }),
      /Ballot 4.*above/,
    ],
    [(file) => (file.certificate.totals = '1,2,3'), /certificate: the signature/],
    [(file) => file.certificate.roll.pop(), /not the one that was signed/],
    [(file) => delete file.certificate, /claims one/],
  ])('in %s', async (change, problem) => {
    expect((await recountAfter(change)).problems).toContainEqual(expect.stringMatching(problem))
  })
})

describe('reading a file', () => {
  test('takes a byte-order mark, UTF-16 and Windows line ends', () => {
    const saved = `\ufeff${text.replaceAll('\n', '\r\n')}`
    for (const bytes of [Buffer.from(saved), Buffer.from(saved, 'utf16le'), Buffer.from(saved, 'utf16le').swap16()]) {
      expect(readResultFile(bytes)).toEqual(read(text))
    }
  })

  test('says what is wrong, and where', () => {
    expect(() => read(text.slice(0, -9))).toThrow(/damaged/)
    expect(() => read('null')).toThrow(/not a Hustings result/)
    expect(() => read(text.replace('"version": 1', '"version": 3'))).toThrow(/newer version/)
    expect(() => read(text.replace('"version": 1', '"version": "1"'))).toThrow(/damaged at version/)
    expect(() => read(text.replace('"weight":"', '"weight":"-'))).toThrow(/ballots\.0\.weight/)
  })

  test('that is damaged anywhere ends in a report or a clear error', async () => {
    const digitChanged = fc
      .tuple(fc.nat(text.length), fc.nat(9))
      .map(([at, digit]) => Buffer.from(text.slice(0, at) + digit + text.slice(at + 1)))
    setChains([])
    await fc.assert(
      fc.asyncProperty(fc.oneof(damaged(Buffer.from(text)), digitChanged), (bytes) =>
        Promise.resolve(bytes)
          .then(readResultFile)
          .then(recount)
          .then(
            ({ problems }) => Array.isArray(problems),
            ({ message }) => /^(This|The) (file|is not|poll in)/.test(message),
          ),
      ),
      { seed: 7, numRuns: 400 },
    )
    setChains([chain])
  })
})

test('the spreadsheet has exact amounts and no cell that would run, whichever separator it is read with', () => {
  const csv = writeResultCsv(read(text))
  expect(csv.startsWith('\ufeffVoter,')).toBe(true)
  const rows = Papa.parse<Record<string, string>>(csv, { header: true, skipEmptyLines: true }).data
  expect(rows).toHaveLength(5)
  expect(rows.find(({ Voter }) => Voter === voters[1].address)).toMatchObject({
    Choice: answers[1],
    Weight: '2.5',
    Power: '10',
    Counted: 'yes',
  })
  const cells = [...rows.flatMap(Object.values), ...csv.split(/[;\t\r\n]/)]
  expect(cells.filter((cell) => /^[\s"]*[=+\-@]/.test(cell))).toEqual([])
})
