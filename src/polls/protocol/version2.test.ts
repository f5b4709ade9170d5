import { readFileSync } from 'node:fs'
import { getBytes, hexlify, id as hash, TypedDataEncoder } from 'ethers'
import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { openLock } from '../../chain/beacon/timelock.ts'
import { factorsOf, sumDecimals, sumPower } from '../../chain/power/sources.ts'
import { setSiteConfig } from '../../config/site.ts'
import { signRound } from '../../devnet/beacon.ts'
import { localBeacon } from '../../devnet/config.ts'
import { count, methods } from '../count.ts'
import { openingOf, resultOf } from '../testing/evidence.ts'
import { randomKey, sealedTerms } from '../testing/sealed.ts'
import { makeBallot, makePoll, seededWallet, signerOf } from '../testing/signed.ts'
import { closeBox, openBox } from './ballot-box.ts'
import { choiceInWords } from './ballot.ts'
import { decodeLink, encodeLink } from './link.ts'
import { pollId, pollMessage, pollProblem } from './poll.ts'
import { signedAmount, signedTime } from './signed-words.ts'
import { signBallot, signWithdrawal } from './signing.ts'
import { verifyBallots, verifyWithdrawal } from './verify.ts'
import { decodeMessage, decodePoll, encodeMessage, encodePoll } from './wire.ts'

const [author, ann, bob] = ['author', 'ann', 'bob'].map(seededWallet)
const timestamp = 1_800_000_000_000
const endTime = timestamp + 3_600_000
const seeded = { seed: 1, numRuns: 200 }
const token = `0x${'11'.repeat(20)}`
const list = { kind: 'list', multiplier: '0.5', decimals: 0, members: [{ address: token, weight: 3n }] }
const item = {
  kind: 'erc1155',
  multiplier: '2',
  decimals: 0,
  chainId: 5,
  token,
  block: 9,
  blockHash: hash('9'),
  timepoint: 0n,
  tokenId: 4n,
}
const everything = {
  timestamp,
  startTime: timestamp + 1000,
  weighted: true,
  sources: [list, item],
  ...sealedTerms(endTime, { symbol: 'votes', decimals: 1 }),
}

describe('the poll', () => {
  const link = makePoll(author, everything as never)

  test('comes back whole from its link', () => expect(decodeLink(encodeLink(link))).toEqual(link))

  test('has another id, or is refused, after any change to its bytes', () => {
    const bytes = encodePoll(link.poll)
    for (let at = 0; at < bytes.length; at++) {
      let poll
      try {
        poll = decodePoll(bytes.with(at, bytes[at] ^ 1))
      } catch {
        continue
      }
      if (pollId(poll) === link.id) expect({ ...poll, signature: '' }).toEqual({ ...link.poll, signature: '' })
    }
  })

  test('holds a list of 2,000 in one message and in a link, and no longer list', () => {
    const members = Array.from({ length: 2001 }, (_, i) => ({
      address: `0x${String(i + 1).padStart(40, '0')}`,
      weight: 10n ** 24n,
    }))
    const large = makePoll(author, { ...everything, sources: [{ ...list, members: members.slice(1) }] } as never)
    expect(encodePoll(large.poll).length).toBeLessThan(140_000)
    expect(decodeLink(encodeLink(large)).id).toBe(large.id)
    expect(pollProblem({ ...large.poll, sources: [{ ...list, members }] } as never)).toBeDefined()
  })

  test.each([
    ['a round within a minute of the close', { endTime: endTime + 1000 }],
    ['an opening after the close', { startTime: endTime }],
    ['six sources', { sources: [list, item, item, item, item, item] }],
    ['a member twice', { sources: [{ ...list, members: [...list.members, ...list.members] }] }],
    ['a multiplier of 0', { sources: [list, { ...item, multiplier: '0' }] }],
    ['decimals that round', { units: { symbol: 'votes', decimals: 0 } }],
    ['a space that is no source', { token }],
    ['nothing that version 1 lacks', { sources: undefined, seal: undefined, startTime: undefined, weighted: false }],
  ])('is refused with %s', (_, change) => {
    expect(pollProblem(link.poll)).toBeUndefined()
    expect(pollProblem({ ...link.poll, ...change } as never)).toBeDefined()
  })
})

test('amounts and times are signed in words, exactly', () => {
  const poll = { units: { symbol: 'CLUB', decimals: 18 } }
  expect([1250n * 10n ** 18n, 1n].map((amount) => signedAmount(poll, amount))).toEqual([
    '1,250 CLUB',
    '0.000000000000000001 CLUB',
  ])
  expect([timestamp, timestamp + 5].map(signedTime)).toEqual(['2027-01-15 08:00:00 UTC', '2027-01-15 08:00:00.005 UTC'])
})

test('a sum of different decimals is exact', async () => {
  const sources = [
    { decimals: 18, multiplier: '0.25' },
    { decimals: 6, multiplier: '3' },
    { decimals: 0, multiplier: '1' },
  ]
  expect(sumDecimals(sources)).toBe(20)
  const amount = fc.bigInt(0n, 10n ** 30n)
  const isExact = (a, b, c) =>
    sumPower(factorsOf(sources), [a, b, c]) === a * 25n + b * 3n * 10n ** 14n + c * 10n ** 20n
  await fc.assert(fc.property(amount, amount, amount, isExact), seeded)
})

describe('a sealed ballot', () => {
  const choices = {
    single: [[2], [0]],
    approval: [[0, 1, 2], [1]],
    ranked: [[2, 0, 1], [2]],
    copeland: [[1, 0], [1]],
    split: [
      [0, 2 ** 32 - 1, 1],
      [1, 0, 0],
    ],
    quadratic: [
      [5, 0, 1],
      [0, 0, 9],
    ],
  }
  const termsOf = (wallet, choice, reason = '') => ({
    voter: wallet.address.toLowerCase(),
    timestamp,
    choice,
    amount: 0n,
    reason,
  })

  test.each(methods)('shows its answer to the wallet alone, has one size, and counts by %s', async (method) => {
    setSiteConfig({ beacons: [{ ...localBeacon, relays: [] }] })
    const link = makePoll(author, { timestamp, method, ...sealedTerms(endTime) })
    const [arrivals, openings, sizes] = [[openingOf(link)], new Map(), new Set()]
    for (const [index, wallet] of [ann, bob].entries()) {
      const choice = choices[method][index]
      const { account, sign } = signerOf(wallet)
      let prompt
      const signer = { account, sign: (data) => sign((prompt = data)) }
      const { ballot, id } = await signBallot(link, termsOf(wallet, choice, 'é'.repeat(140 * index)), signer)
      expect(prompt.message.vote.answer).toBe(choiceInWords(link.poll, choice))
      expect(ballot).toMatchObject({ choice: [], reason: '' })
      const message = encodeMessage(link.id, { ballots: [ballot] })
      sizes.add(message.length)
      arrivals.push({ message, at: timestamp })
      const key = await openLock(signRound(link.poll.seal.round), ballot.sealed.lock)
      openings.set(id, { key, vote: openBox(link, ballot, key), fromLock: index === 0 })
    }
    expect(sizes.size).toBe(1)
    const unsealing = { signature: '0x', openings }
    expect(await resultOf(link, arrivals, { now: endTime, unsealing })).toMatchObject({
      turnout: 2n,
      tally: { winners: [] },
    })
    const { tally, doubts } = await resultOf(link, arrivals, { unsealing })
    expect(tally).toEqual(
      count(
        method,
        3,
        choices[method].map((choice) => ({ choice, weight: 1n })),
      ),
    )
    expect(doubts).toEqual([{ kind: 'unsealing', count: 1 }])
  })

  const link = makePoll(author, { timestamp, ...sealedTerms(endTime) })

  test('is not made for a beacon that the site does not name, or with too long a reason', async () => {
    setSiteConfig({ beacons: [{ ...localBeacon, relays: [] }] })
    await expect(signBallot(link, termsOf(ann, [0], 'é'.repeat(141)), signerOf(ann))).rejects.toThrow('has room for')
    setSiteConfig({})
    await expect(signBallot(link, termsOf(ann, [0]), signerOf(ann))).rejects.toThrow('does not know')
  })

  test('opens to nothing in another voter’s name, and never to another vote', async () => {
    const [key, terms] = [randomKey(), termsOf(ann, [1], 'Why')]
    const sealed = { ...closeBox(link, terms, key), lock: '' }
    expect(openBox(link, { ...termsOf(bob, []), sealed }, key)).toBeUndefined()
    const bytes = getBytes(sealed.box)
    const changed = (at, mask) => {
      const vote = openBox(
        link,
        { ...terms, sealed: { ...sealed, box: hexlify(bytes.with(at, bytes[at] ^ mask)) } },
        key,
      )
      if (vote) expect(vote).toEqual({ choice: [1], reason: 'Why' })
    }
    await fc.assert(fc.property(fc.nat(12), fc.nat(255), changed), seeded)
  })
})

test('a ballot that was stored or signed before the opening does not count, and an early copy spoils none', async () => {
  const startTime = timestamp + 60_000
  const link = makePoll(author, { timestamp, startTime, units: { symbol: 'votes', decimals: 0 } })
  const send = (wallet, signed, at) => ({ message: { ballots: [makeBallot(link, wallet, { timestamp: signed })] }, at })
  const arrivals = [
    send(ann, startTime, startTime - 1),
    send(ann, startTime, endTime + 1),
    send(author, startTime - 1, startTime),
    send(bob, startTime, startTime - 1),
    send(bob, startTime, startTime),
  ]
  const { counted, excluded } = await resultOf(link, [openingOf(link), ...arrivals])
  expect(counted.map(({ entry }) => entry.value.voter)).toEqual([bob.address.toLowerCase()])
  expect(excluded.map(({ why }) => why)).toEqual(['late', 'early'])
})

test('only the author’s withdrawal counts, and only if it was stored in time', async () => {
  const link = makePoll(author, { timestamp })
  const withdrawal = await signWithdrawal(link, { timestamp, reason: 'A typo', replacement: '' }, signerOf(author))
  const ballot = { message: { ballots: [makeBallot(link, ann)] }, at: timestamp }
  const after = (at, change = {}, opening = [openingOf(link)]) =>
    resultOf(link, [...opening, ballot, { message: { withdrawal: { ...withdrawal, ...change } }, at }])
  expect(await after(endTime)).toMatchObject({ ballots: 1, withdrawal: { value: { reason: 'A typo' } } })
  for (const result of [await after(endTime + 1), await after(endTime, { reason: 'Forged' })]) {
    expect([result.withdrawal, result.claimedWithdrawal]).toEqual([undefined, undefined])
  }
  const forgotten = await after(endTime + 1, {}, [])
  expect([forgotten.withdrawal, forgotten.claimedWithdrawal.value.reason]).toEqual([undefined, 'A typo'])
})

describe('the documented vector', () => {
  const doc = readFileSync(new URL('../../../docs/protocol-polls-2.md', import.meta.url), 'utf8')
  const vector = JSON.parse(/```json\n(.*?)```/s.exec(doc)[1])
  const link = decodeLink(vector.link)
  const fields = (name) =>
    new RegExp(`^${name}\\((.*)\\)$`, 'm')
      .exec(doc)[1]
      .split(',')
      .map((field) => field.split(' '))
      .map(([type, name]) => ({ type, name }))
  const digest = (name, ...nested) =>
    TypedDataEncoder.hash(
      vector.domain,
      Object.fromEntries([name, ...nested].map((one) => [one, fields(one)])),
      vector[name],
    )

  test('follows from the documented types', () => {
    expect([digest('Poll'), digest('SealedBallot', 'Vote'), digest('Withdrawal')]).toEqual([
      link.id,
      vector.ballotDigest,
      vector.withdrawalDigest,
    ])
    expect(
      JSON.parse(JSON.stringify(pollMessage(link.poll), (_, v) => (typeof v === 'bigint' ? Number(v) : v))),
    ).toEqual(vector.Poll)
  })

  test('has a message that verifies, opens and encodes to the same bytes', async () => {
    const message = decodeMessage(link.id, getBytes(vector.message))
    const [ballot] = message.ballots
    expect(hexlify(encodeMessage(link.id, message))).toBe(vector.message)
    expect(await verifyBallots(link, [ballot])).toMatchObject([{ digest: vector.ballotDigest, ecdsa: true }])
    expect(await verifyWithdrawal(link, message.withdrawal)).toMatchObject({
      digest: vector.withdrawalDigest,
      ecdsa: true,
    })
    expect(await openLock(message.beaconSignature, ballot.sealed.lock)).toBe(vector.key)
    expect(openBox(link, ballot, vector.key)).toEqual({ choice: [1, 0], reason: 'Sun' })
  })

  test('can be damaged anywhere without making the decoder throw', async () => {
    const bytes = getBytes(vector.message)
    await fc.assert(
      fc.property(
        fc.nat(bytes.length - 1),
        fc.nat(255),
        (at, byte) => decodeMessage(link.id, bytes.with(at, byte)).ballots.length <= 1,
      ),
      seeded,
    )
  })
})
