import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { ok, failed } from '../../chain/rpc/read-result.ts'
import { count } from '../count.ts'
import { settlingMs } from './history.ts'
import { signCertificate } from '../protocol/signing.ts'
import { openingOf, resultOf, type Arrival } from '../testing/evidence.ts'
import { ballotDigest, makeBallot, makePoll, seededWallet, signerOf } from '../testing/signed.ts'

const author = seededWallet('author')
const voters = [0, 1, 2, 3].map(seededWallet)
const [start, end] = [1_800_000_000_000, 1_800_000_100_000]
const times = { timestamp: start, endTime: end }
const link = makePoll(author, times)
const weighted = makePoll(author, { ...times, token: `0x${'11'.repeat(20)}`, weighted: true })
const power = new Map(voters.map((voter, index) => [voter.address.toLowerCase(), ok(BigInt(index * 10))]))

const ballot = (voter: number, answer: number, timestamp = start) =>
  makeBallot(link, voters[voter], { choice: [answer], timestamp })
const stored = (at: number, ...ballots): Arrival => ({ message: { ballots }, at })
const kinds = ({ doubts }) => doubts.map(({ kind }) => kind)

async function certificateOf(
  ballots,
  { signer = author, at = end + 30_000, scores = undefined } = {},
): Promise<Arrival[]> {
  const counted = ballots.map(({ choice }) => ({ choice, weight: 1n }))
  const digests = ballots.map((one) => ballotDigest(link, one))
  const tally = { ...count('single', 3, counted), ...(scores && { scores }) }
  const pages = await signCertificate(link, { digests, tally }, signerOf(signer), at)
  return pages.map((certificate) => ({ message: { certificate }, at }))
}

test('order and repetition of messages never change the result', async () => {
  const pool = voters.flatMap((voter) =>
    [0, 1, 3].flatMap((answer) =>
      [5n, 15n].flatMap((amount) =>
        [0, 1].map((later) => makeBallot(weighted, voter, { choice: [answer], amount, timestamp: start + later })),
      ),
    ),
  )
  const forged = pool.slice(12, 20).map((one) => ({ ...one, signature: pool[0].signature }))
  const arrival = fc.record({
    message: fc.oneof(
      { weight: 9, arbitrary: fc.record({ ballots: fc.array(fc.constantFrom(...pool, ...forged), { maxLength: 4 }) }) },
      { weight: 1, arbitrary: fc.uint8Array() },
    ),
    at: fc.constantFrom(start, end, end + 1),
    via: fc.constantFrom('store', 'filter'),
  })
  const twoOrders = fc
    .array(arrival, { minLength: 4, maxLength: 14 })
    .chain((arrivals) =>
      fc.tuple(
        fc.constant(arrivals),
        fc.shuffledSubarray([...arrivals, ...arrivals], { minLength: 2 * arrivals.length }),
      ),
    )
  let counted = 0
  await fc.assert(
    fc.asyncProperty(twoOrders, fc.constantFrom(end - 1, end + 60_000), async (orders, now) => {
      const [a, b] = await Promise.all(
        orders.map(async (arrivals) => {
          const result = await resultOf(weighted, arrivals, { now, power })
          const excluded = result.excluded.map(({ entry, why }) => `${entry.id} ${why}`).sort()
          return { ...result, counted: result.counted.map(({ entry }) => entry.id).sort(), excluded }
        }),
      )
      counted += a.counted.length
      expect(b).toEqual(a)
    }),
    { seed: 2, numRuns: 120 },
  )
  expect(counted).toBeGreaterThan(100)
})

describe('one ballot a voter', () => {
  test('the later signed time wins, then the larger digest', async () => {
    const changed = await resultOf(link, [
      stored(start + 9, ballot(0, 0, start)),
      stored(start, ballot(0, 1, start + 1)),
    ])
    expect(changed.tally.scores).toEqual([0n, 1n, 0n])
    const twins = [ballot(0, 0), ballot(0, 1), ballot(0, 2)]
    const { counted } = await resultOf(link, [stored(start, ...twins)])
    expect(counted.map(({ entry }) => entry.id)).toEqual([
      twins
        .map((one) => ballotDigest(link, one))
        .sort()
        .at(-1),
    ])
  })

  test('an invalid or late ballot does not replace a valid one', async () => {
    const arrivals = [stored(start, ballot(0, 1), ballot(0, 7, start + 1)), stored(end + 1, ballot(0, 2, start + 2))]
    const { tally, excluded } = await resultOf(link, arrivals)
    expect(tally.scores).toEqual([0n, 1n, 0n])
    expect(excluded.map(({ why }) => why)).toEqual(['choice', 'late'])
  })

  test('a v of 0 or 1 is the same ballot', async () => {
    const one = ballot(0, 1)
    const low = { ...one, signature: one.signature.slice(0, -2) + (one.signature.endsWith('1b') ? '00' : '01') }
    expect((await resultOf(link, [stored(start, low)])).tally.scores).toEqual([0n, 1n, 0n])
    expect(await resultOf(link, [stored(start, low, one)])).toMatchObject({ turnout: 1n, excluded: [] })
  })
})

describe('the deadline', () => {
  test('a ballot heard only live counts while the poll is open, and not in the final count', async () => {
    const arrivals: Arrival[] = [{ ...stored(start, ballot(0, 0)), via: 'filter' }]
    expect((await resultOf(link, arrivals, { now: end })).turnout).toBe(1n)
    expect((await resultOf(link, arrivals, { now: end + 1 })).turnout).toBe(0n)
  })

  test('a pack cannot smuggle a late ballot in among timely ones', async () => {
    const [early, late] = [ballot(0, 0), ballot(1, 1)]
    const { tally } = await resultOf(link, [stored(end, early), stored(end + 1, early, late)])
    expect(tally.scores).toEqual([1n, 0n, 0n])
  })
})

describe('doubts', () => {
  const arrivals = [openingOf(link), stored(start, ballot(0, 0))]

  test.each([
    [{}, []],
    [{ completeTo: end + settlingMs - 1 }, ['settling']],
    [{ completeTo: end, state: 'partial' }, ['nodes']],
    [{ completeTo: end + settlingMs, state: 'partial' }, []],
    [{ completeTo: 0, state: 'reading' }, ['loading']],
    [{ forgottenFrom: end }, ['forgotten']],
    [{ forgottenFrom: end + settlingMs }, []],
  ])('history %o gives %o', async (history, expected) => {
    expect(kinds(await resultOf(link, arrivals, { history }))).toEqual(expected)
  })

  test('a Store without the opening may have lost ballots too', async () => {
    expect(kinds(await resultOf(link, arrivals.slice(1)))).toEqual(['forgotten'])
  })

  test('an opening that was published again much later proves nothing', async () => {
    const week = makePoll(author, { timestamp: start, endTime: start + 7 * 86_400_000 })
    expect(kinds(await resultOf(week, [{ ...openingOf(week), at: start + 86_400_000 }]))).toEqual(['forgotten'])
  })

  test('power that cannot be read is unknown, not zero', async () => {
    const one = makeBallot(weighted, voters[1], { amount: 1n })
    const unread = new Map([[one.voter, failed('The RPC is down.')]])
    const result = await resultOf(weighted, [openingOf(weighted), stored(start, one)], { power: unread })
    expect(result.doubts).toEqual([{ kind: 'chain', count: 1, cause: 'The RPC is down.' }])
    expect(result.excluded[0].why).toBe('unknown')
  })
})

describe('a certificate', () => {
  const [a, b, c] = [ballot(0, 0), ballot(1, 1), ballot(2, 1)]
  const history = [openingOf(link), stored(start, a, b)]
  const objections = (result) => result.objections.map(({ kind, entry }) => [kind, entry?.value.voter])

  test('that matches is certified, but not before the close', async () => {
    const arrivals = [...history, ...(await certificateOf([a, b]))]
    expect(await resultOf(link, arrivals)).toMatchObject({ phase: 'certified', doubts: [] })
    expect((await resultOf(link, arrivals, { now: end })).phase).toBe('open')
  })

  test('from anyone but the author is ignored', async () => {
    expect((await resultOf(link, [...history, ...(await certificateOf([a], { signer: voters[0] }))])).phase).toBe(
      'closed',
    )
  })

  test('that omits a timely ballot is disputed, until the author certifies again', async () => {
    const arrivals = [...history, ...(await certificateOf([a]))]
    const result = await resultOf(link, arrivals)
    expect([result.phase, objections(result), result.turnout]).toEqual(['disputed', [['omitted', b.voter]], 2n])
    const mended = await certificateOf([a, b], { at: end + 31_000 })
    expect((await resultOf(link, [...mended, ...arrivals])).phase).toBe('certified')
  })

  test('with a late ballot is disputed by whoever has the whole history, and only by them', async () => {
    const afterwards = [stored(end + 5, a, b, c), ...(await certificateOf([a, b, c]))]
    const witness = await resultOf(link, [...history, ...afterwards])
    expect([objections(witness), witness.turnout]).toEqual([[['late', c.voter]], 2n])
    expect(await resultOf(link, afterwards)).toMatchObject({ phase: 'certified', doubts: [], turnout: 3n })
  })

  test('with two ballots of one voter, or with wrong totals, is disputed even by a newcomer', async () => {
    const again = ballot(0, 2, start + 1)
    const twice = await resultOf(link, [stored(end + 5, a, again), ...(await certificateOf([a, again]))])
    expect(objections(twice)).toEqual([['invalid', a.voter]])
    const cooked = await resultOf(link, [
      stored(end + 5, a, b),
      ...(await certificateOf([a, b], { scores: [2n, 0n, 0n] })),
    ])
    expect(objections(cooked)).toEqual([['totals', undefined]])
  })

  test('whose ballots have not all arrived is incomplete, and a forged copy does not dispute it', async () => {
    const result = await resultOf(link, [
      stored(end + 5, a, { ...b, signature: a.signature }),
      ...(await certificateOf([a, b])),
    ])
    expect(result).toMatchObject({ phase: 'certified', doubts: [{ kind: 'missing', count: 1 }] })
  })

  test('that lists a ballot which never comes is disputed by whoever has the whole history', async () => {
    const certificate = await certificateOf([a, b, c])
    expect(objections(await resultOf(link, [...history, ...certificate]))).toEqual([['totals', undefined]])
    expect(kinds(await resultOf(link, [stored(end + 5, a, b), ...certificate]))).toEqual(['missing'])
  })

  test('cannot hide an omission behind a page that is never published', async () => {
    const made = (count: number) => Array.from({ length: count }, (_, i) => `0x${String(i).padStart(64, '0')}`)
    const tally = count('single', 3, [])
    const [, certificate] = await signCertificate(link, { digests: made(3501), tally }, signerOf(author), end + 1)
    expect((await resultOf(link, [...history, { message: { certificate }, at: end + 1 }])).phase).toBe('disputed')
  })

  test('is not disputed for a changed vote while the history is still loading', async () => {
    const arrivals = [...history, ...(await certificateOf([ballot(0, 2, start + 1), b]))]
    const result = await resultOf(link, arrivals, { history: { state: 'reading', completeTo: 0 } })
    expect([result.objections, kinds(result)]).toEqual([[], ['loading', 'missing']])
  })

  test('for more ballots than fit a message comes in pages, and needs them all', async () => {
    const digests = Array.from({ length: 3501 }, (_, i) => `0x${String(i).padStart(64, '0')}`)
    const pages = await signCertificate(link, { digests, tally: count('single', 3, []) }, signerOf(author), end + 1)
    const arrivals = pages.map((certificate) => ({ message: { certificate }, at: end + 1 }))
    expect((await resultOf(link, arrivals)).record).toMatchObject({ whole: true, roll: { size: 3501 } })
    expect((await resultOf(link, arrivals.slice(1))).record.whole).toBe(false)
    const swapped = { ...pages[1], roll: [ballotDigest(link, a)] }
    expect((await resultOf(link, [{ message: { certificate: swapped }, at: end + 1 }])).record).toBeUndefined()
  })
})
