import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { failed, ok } from '../../chain/rpc/read-result.ts'
import { toResultFile } from '../export/result-file.ts'
import {
  author,
  ballot,
  day,
  end,
  keeper,
  link,
  namedWitnesses,
  partlySigned,
  resent,
  signed,
} from '../testing/club.ts'
import { start, stored, stranger, tallyOf } from '../testing/club.ts'
import { openingOf, resultOf, type Arrival } from '../testing/evidence.ts'
import { ballotDigest, signerOf } from '../testing/signed.ts'
import { mayAttest } from './result.ts'

const opening = openingOf(link)
const now = end + 20 * day
const read = (arrivals: Arrival[], options = {}) => resultOf(link, arrivals, { now, namedWitnesses, ...options })
const kinds = (list) => list.map(({ kind }) => kind)
const [a1, a2, b1, b2, b3] = [ballot(0, 0), ballot(1, 0), ballot(2, 1), ballot(3, 1), ballot(4, 1)]
const authorsWord = (ballots: number) => ({ role: 'author', signer: link.poll.owner, ballots })

describe('an author who comes back after the nodes have forgotten', () => {
  test('may not sign a whole result, and a partial one names no winner', async () => {
    const late = await read([stored(start + 6 * day, b1)], { history: { forgottenFrom: start } })
    expect(mayAttest(late)).toBe(false)
    const result = await read(await partlySigned([b1]))
    expect(result).toMatchObject({ phase: 'closed', doubts: [{ kind: 'partial' }], restsOn: [authorsWord(1)] })
    expect(toResultFile(link, { result, powerOf: () => undefined })).toMatchObject({
      complete: false,
      certificate: undefined,
    })
  })

  test('takes nothing from a reader who saw it all', async () => {
    const result = await read([opening, stored(start, a1, a2, b1), ...(await partlySigned([b1]))])
    expect(result).toMatchObject({ phase: 'closed', doubts: [], restsOn: [], tally: { scores: [2n, 1n] } })
  })

  test('can adopt what others send again, and the result stays incomplete', async () => {
    const before = [...(await partlySigned([b1])), resent(a1, a2)]
    expect(await read(before)).toMatchObject({ ballots: 1, contested: [{}, {}] })
    const result = await read([...before, ...(await partlySigned([b1], { adopted: [a1, a2], at: end + 3 * day }))])
    expect(result).toMatchObject({ doubts: [{ kind: 'partial' }], contested: [], tally: { scores: [2n, 1n] } })
    expect([a1, a2, b1].map((one) => result.marks.get(ballotDigest(link, one)))).toEqual(['adopted', 'adopted', 'word'])
  })
})

describe('a second certificate', () => {
  test('cannot drop a ballot without a dispute', async () => {
    const result = await read([...(await signed([a1, a2, b1])), ...(await signed([b1], { at: end + 10 * day }))])
    expect(result).toMatchObject({ phase: 'disputed', tally: { scores: [2n, 1n] } })
    expect(kinds(result.objections)).toEqual(['dropped', 'dropped'])
  })

  test('cannot when it is partial, nor when the dropped ballots have not arrived', async () => {
    const [roll, ballots] = await signed([a1, a2, b1])
    const at = end + 10 * day
    expect((await read([roll, ballots, ...(await partlySigned([b1], { at }))])).phase).toBe('disputed')
    expect(kinds((await read([roll, ...(await signed([b1], { at }))])).objections)).toEqual(['shortened'])
  })

  test('that adds a ballot or a change of mind shows as amended, and the same roll again does not', async () => {
    const first = await signed([a1, b1])
    const at = end + 2 * day
    const amended = await read([...first, ...(await signed([a1, a2, ballot(2, 0, start + 1)], { at }))])
    expect(amended).toMatchObject({ phase: 'certified', amendedFrom: [{ certificate: { totals: '1,1' } }] })
    expect((await read([...first, ...(await signed([a1, b1], { at }))])).amendedFrom).toEqual([])
  })

  test('that is partial, and so takes the winner from the same roll, shows as amended', async () => {
    const at = end + 2 * day
    const result = await read([...(await signed([a1, a2, b1])), ...(await partlySigned([a1, a2, b1], { at }))])
    expect(result).toMatchObject({ doubts: [{ kind: 'partial' }], amendedFrom: [{ certificate: { totals: '2,1' } }] })
    expect((await read([...(await partlySigned([a1])), ...(await signed([a1], { at }))])).amendedFrom).toEqual([])
  })
})

describe('with no opening, late ballots on the roll', () => {
  const arrivals = async () => [stored(start + day, a1), ...(await signed([a1, b1, b2]))]

  test('are disputed by a browser that watched throughout', async () => {
    const result = await read(await arrivals(), { history: { watchedFrom: start + 5000 } })
    expect(result).toMatchObject({ phase: 'disputed', tally: { scores: [1n, 0n] } })
    expect(kinds(result.objections)).toEqual(['late', 'late'])
  })

  test.each([
    ['came on the second day', { watchedFrom: start + day }],
    ['was told that the poll began long before', { watchedFrom: start + 3 * day, forgottenFrom: start }],
  ])('leave the result incomplete for one that %s and watched the close', async (_, history) => {
    expect((await read(await arrivals(), { history })).doubts).toEqual([{ kind: 'unseen', count: 2 }])
  })

  test('count on the author’s word for one that came afterwards', async () => {
    const result = await read(await arrivals(), { history: { watchedFrom: end + day } })
    expect(result).toMatchObject({ phase: 'certified', doubts: [], restsOn: [authorsWord(2)] })
  })
})

describe('a ballot in a contract wallet’s name that cannot be checked at the poll’s block', () => {
  const unchecked = { ...b2, signature: `0x${'6492'.repeat(16)}` }
  const pruned = failed('The RPC has pruned that block.')
  const history = [opening, stored(start, a1, a2, unchecked)]

  test('clouds nothing if the wallet refuses it today', async () => {
    for (const arrivals of [history, [...history, ...(await signed([a1, a2]))]]) {
      const result = await read(arrivals, { verdict: { ...pruned, today: false } })
      expect(result).toMatchObject({ doubts: [], objections: [], excluded: [{ why: 'unconfirmed' }] })
    }
  })

  test('clouds no certified result while the chain is silent', async () => {
    expect(kinds((await read(history, { verdict: pruned })).doubts)).toEqual(['chain'])
    expect((await read([...history, ...(await signed([a1, a2]))], { verdict: pruned })).doubts).toEqual([])
  })

  test('is a doubt if the wallet accepts it today, or if a roll lists it', async () => {
    expect(kinds((await read(history, { verdict: { ...pruned, today: true } })).doubts)).toEqual(['chain'])
    const listed = await read([...history, ...(await signed([a1, a2, unchecked]))], {
      verdict: { ...pruned, today: false },
    })
    expect([listed.phase, kinds(listed.doubts)]).toEqual(['certified', ['chain']])
  })
})

describe('a contract wallet’s withdrawal that cannot be checked at the block that decides', () => {
  const withdrawal = { timestamp: start, reason: 'A typo', replacement: '', signature: '0x' }
  const history = [opening, stored(start, a1), { message: { withdrawal }, at: start + day }]
  const pruned = failed('The RPC has pruned that block.')

  test('is shown, and leaves no winner, if the wallet accepts it today', async () => {
    const verdict = { ...pruned, today: true }
    const result = await read(history, { verdict })
    expect(result).toMatchObject({ doubts: [{ kind: 'withdrawal' }], claimedWithdrawal: { value: withdrawal } })
    expect([result.withdrawal, mayAttest(result)]).toEqual([undefined, false])
    expect((await read([...history, ...(await signed([a1], { by: keeper }))], { verdict })).doubts).toEqual([])
  })

  test('clouds nothing otherwise, nor if it was stored late', async () => {
    for (const result of [
      await read(history, { verdict: pruned }),
      await read(history, { verdict: { ...pruned, today: false } }),
      await read([opening, { message: { withdrawal }, at: end + 1 }], { verdict: { ...pruned, today: true } }),
    ]) {
      expect([result.doubts, result.withdrawal, result.claimedWithdrawal]).toEqual([[], undefined, undefined])
    }
  })
})

describe('ballots that are sent again as omitted', () => {
  test('dispute the result for a newcomer when they could change it, whatever is sent to mask them', async () => {
    const certificate = await signed([b1])
    for (const claims of [resent(a1, a2), resent(a1, a2, b2, b3)]) {
      const result = await read([...certificate, claims])
      expect([result.phase, kinds(result.doubts), result.ballots]).toEqual(['disputed', ['contested'], 1])
    }
  })

  test('are only listed when they could not, or when a named witness agrees with the author', async () => {
    const expected = { phase: 'certified', doubts: [], contested: [{ value: { voter: a1.voter } }] }
    expect(await read([...(await signed([b1, b2])), resent(a1)])).toMatchObject(expected)
    expect(await read([...(await signed([b1])), ...(await signed([b1], { by: keeper })), resent(a1)])).toMatchObject(
      expected,
    )
  })

  test('say nothing if they are forged, if they are merely late, or to a reader who saw it all', async () => {
    const certificate = await signed([b1])
    for (const arrivals of [
      [resent({ ...a1, signature: b1.signature })],
      [stored(end + 1, a1, a2)],
      [opening, stored(start, b1), resent(a1, a2)],
    ]) {
      expect(await read([...certificate, ...arrivals])).toMatchObject({ phase: 'certified', doubts: [], contested: [] })
    }
  })
})

describe('a witness', () => {
  const ballots = [a1, a2, b1]

  test('that the site names stands in for an absent author, and for a partial certificate', async () => {
    const statement = await signed(ballots, { by: keeper })
    const restsOn = [{ role: 'witness', signer: namedWitnesses[0], ballots: 3 }]
    expect(await read(statement)).toMatchObject({ phase: 'witnessed', doubts: [], restsOn, ballots: 3 })
    const partial = await partlySigned([b1], { at: end + 5 * day })
    expect(await read([...statement, ...partial])).toMatchObject({ phase: 'witnessed', doubts: [], ballots: 3 })
  })

  test('that it does not name is listed, and can neither make a result nor cloud one', async () => {
    const signer = signerOf(stranger).account
    expect(await read(await signed(ballots, { by: stranger }))).toMatchObject({ phase: 'closed', ballots: 0 })
    for (const [roll, agrees] of [
      [ballots, true],
      [[b1, b2], false],
    ]) {
      const result = await read([...(await signed(ballots)), ...(await signed(roll, { by: stranger }))])
      expect(result).toMatchObject({ phase: 'certified', doubts: [], witnesses: [{ signer, named: false, agrees }] })
    }
  })

  test('that the site names disputes an author who adds ballots or leaves them out', async () => {
    for (const roll of [[b1], [...ballots, b2, b3]]) {
      const result = await read([...(await signed(roll)), ...(await signed(ballots, { by: keeper }))])
      expect(kinds(result.objections)).toContain('witness')
    }
  })

  test('cannot be made of a certificate, nor a whole certificate of a partial one', async () => {
    const recast = ([{ message, at }], change) => {
      const page = message.certificate
      return { message: { certificate: { ...page, certificate: { ...page.certificate, ...change } } }, at }
    }
    const forged = [
      recast(await signed(ballots), { witness: link.poll.owner }),
      recast(await signed(ballots, { by: stranger }), { witness: namedWitnesses[0] }),
      recast(await partlySigned(ballots), { partial: undefined, totals: '2,1', winners: [0] }),
      recast(await partlySigned([a1], { adopted: [a2] }), { partial: { adopted: 0 } }),
    ]
    expect(await read(forged)).toMatchObject({ record: undefined, witnesses: [] })
  })
})

test('ballots that one node alone has in time are marked only when the winner depends on them', async () => {
  const onBoth = (...ballots) => ['one', 'two'].map((node) => ({ ...stored(start, ...ballots), node }))
  const onOne = (...ballots) => [
    { ...stored(end, ...ballots), node: 'two' },
    { ...stored(end + 1, ...ballots), node: 'one' },
  ]
  const decisive = [opening, ...onBoth(a1), ...onOne(b1, b2)]
  const result = await read(decisive, { storeNodes: 2 })
  expect([result.restsOn, [...result.marks.values()]]).toEqual([
    [{ role: 'node', ballots: 2 }],
    ['one-node', 'one-node'],
  ])
  expect((await read([opening, ...onBoth(a1, a2), ...onOne(b1)], { storeNodes: 2 })).marks.size).toBe(0)
  expect((await read(decisive, { storeNodes: 1 })).marks.size).toBe(0)
})

test('a result with no doubt is the true count if it rests on nobody’s word, or on honest signers’', async () => {
  const pool = [0, 1, 2].flatMap((voter) => [0, 1].map((answer) => ballot(voter, answer, start + answer)))
  const someBallots = fc.subarray(pool)
  const world = fc.record({
    casts: fc.array(
      fc.record({
        ballots: fc.subarray(pool, { maxLength: 2 }),
        at: fc.constantFrom(start + 1, start + 3 * day, end, end + 1, end + 2 * day),
        kind: fc.constantFrom('plain', 'plain', 'omitted', 'forged', 'pushed'),
      }),
      { minLength: 2, maxLength: 6 },
    ),
    opens: fc.constantFrom(true, true, true, false),
    rolls: fc.array(
      fc.record({
        by: fc.constantFrom(author, author, keeper, stranger),
        partial: fc.boolean(),
        honest: fc.boolean(),
        ballots: someBallots,
      }),
      { maxLength: 3 },
    ),
    loss: fc.constantFrom('none', 'none', 'wiped', 'away', 'node down'),
    cut: fc.constantFrom(start + day, start + 5 * day, end + 1),
    watchedFrom: fc.constantFrom(start, start + 6 * day, end + day),
    lost: fc.array(fc.nat(5), { minLength: 13, maxLength: 13 }),
    order: fc.array(fc.nat(), { minLength: 13, maxLength: 13 }),
  })
  const seen = { alone: 0, onWord: 0, doubtful: 0 }

  const property = fc.asyncProperty(world, async ({ casts, opens, rolls, loss, cut, watchedFrom, lost, order }) => {
    const timely = casts
      .filter(({ at, kind }) => at <= end && kind !== 'forged' && kind !== 'pushed')
      .flatMap((cast) => cast.ballots)
    const truth = [...new Map(pool.filter((one) => timely.includes(one)).map((one) => [one.voter, one])).values()]
    const sent: Arrival[] = casts.map(({ ballots, at, kind }) => ({
      message: {
        ballots: kind === 'forged' ? ballots.map((one) => ({ ...one, signature: b3.signature })) : ballots,
        omitted: kind === 'omitted',
      },
      at,
      via: kind === 'pushed' ? 'filter' : 'store',
    }))
    if (opens) sent.push(opening)
    for (const [index, { by, partial, honest, ballots }] of rolls.entries()) {
      const at = end + day + index
      if (by === author && partial) sent.push(...(await partlySigned(honest ? truth.slice(1) : ballots, { at })))
      else sent.push(...(await signed(honest ? truth : ballots, { by, at })))
    }

    // The reader learns of a loss only as a real one does. What is sent after the close can be lost with no sign.
    const isLost = ({ at }: Arrival, index: number) => {
      if (at > end || loss === 'node down') return lost[index] === 0
      return loss === 'wiped' ? at < cut : loss === 'away' && at > start && at < cut
    }
    const history = {
      none: { watchedFrom },
      wiped: { watchedFrom: Math.max(watchedFrom, cut) },
      away: { watchedFrom: cut, forgottenFrom: start },
      'node down': { state: 'partial', completeTo: cut },
    }[loss]
    const arrivals = sent
      .filter((arrival, index) => !isLost(arrival, index))
      .map((arrival, index) => ({ arrival, place: order[index] }))
      .sort((a, b) => a.place - b.place)
      .map(({ arrival }) => arrival)

    const result = await read(arrivals, { history, verdict: ok(false) })
    const signersAreHonest = rolls.every(({ by, honest }) => honest || by === stranger)
    const kind = result.doubts.length > 0 ? 'doubtful' : result.restsOn.length === 0 ? 'alone' : 'onWord'
    if (kind === 'onWord' && !signersAreHonest) return
    seen[kind]++
    if (kind === 'doubtful') return
    expect(result.tally).toEqual(tallyOf(truth))
    expect(result.counted.map(({ entry }) => entry.id).sort()).toEqual(
      truth.map((one) => ballotDigest(link, one)).sort(),
    )
  })
  await fc.assert(property, { seed: 14, numRuns: 300 })
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10)
})
