import * as fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { choiceProblem, count, methods } from './count.ts'

const runs = { seed: 1, numRuns: 300 }
const one = 10n ** 18n
const answers = [0, 1, 2, 3, 4]
const cast = (...rows) => rows.map(([weight, ...choice]) => ({ choice, weight: BigInt(weight) }))
const total = (values) => values.reduce((a, b) => a + b, 0n)
const usesShares = (method) => method === 'split' || method === 'quadratic'

function choices(method) {
  if (!usesShares(method)) return fc.shuffledSubarray(answers, { minLength: 1, maxLength: method === 'single' ? 1 : 5 })
  const share = fc.oneof(fc.nat(3), fc.integer({ min: 0, max: 2 ** 32 - 1 }))
  return fc.array(share, { minLength: 5, maxLength: 5 }).filter((shares) => shares.some(Boolean))
}
const polls = (method) =>
  fc
    .constantFrom(1n, 3n, 2n ** 256n - 1n)
    .chain((max) =>
      fc.array(fc.record({ choice: choices(method), weight: fc.bigInt(1n, max) }), { minLength: 1, maxLength: 12 }),
    )
const forAll = (method, check) => fc.assert(fc.property(polls(method), check), runs)

describe.each(methods)('%s', (method) => {
  test('has no winner without valid weight', () => {
    const ballots = cast(usesShares(method) ? [0, 1, 1] : [0, 1], [5], [5, 0, 0], [5, -1], [5, 0.5, 1], [-1, 1, 0])
    expect(count(method, 2, ballots)).toMatchObject({ scores: [0n, 0n], winners: [] })
  })

  test('ignores the order of ballots, and leaves them unchanged', () =>
    forAll(method, (ballots) => {
      const reversed = structuredClone(ballots).reverse()
      const result = count(method, 5, ballots.map(Object.freeze))
      expect(result.winners.length).toBeGreaterThan(0)
      expect(count(method, 5, reversed)).toEqual(result)
    }))
})

test.each(methods.filter((method) => method !== 'ranked'))('%s ignores the order of answers', (method) =>
  forAll(method, (ballots) => {
    const mirror = (choice) => (usesShares(method) ? choice.toReversed() : choice.map((answer) => 4 - answer))
    const mirrored = ballots.map(({ choice, weight }) => ({ choice: mirror(choice), weight }))
    expect(count(method, 5, mirrored).scores).toEqual(count(method, 5, ballots).scores.toReversed())
  }),
)

test.each([
  ['single', [0, 1], /one answer/],
  ['single', [3], /no such answer/],
  ['approval', [], /at least one/],
  ['ranked', [1, 1], /only once/],
  ['copeland', [NaN], /no such answer/],
  ['split', [1, 1], /every answer/],
  ['split', [2 ** 32, 0, 0], /whole number/],
  ['quadratic', [0, 0, 0], /above 0/],
])('explains why %s cannot count %j', (method, choice, why) => expect(choiceProblem(method, 3, choice)).toMatch(why))

describe('single and approval', () => {
  test('worked examples', () => {
    expect(count('single', 3, cast([5, 0], [3, 1], [2, 1]))).toEqual({
      scores: [5n, 5n, 0n],
      winners: [0, 1],
      scale: 1n,
    })
    expect(count('approval', 3, cast([5, 0, 1], [3, 1, 2]))).toEqual({ scores: [5n, 8n, 3n], winners: [1], scale: 1n })
  })

  test.each(['single', 'approval'])('%s gives each chosen answer the full weight', (method) =>
    forAll(method, (ballots) => {
      const expected = answers.map((a) => total(ballots.filter((b) => b.choice.includes(a)).map((b) => b.weight)))
      expect(count(method, 5, ballots).scores).toEqual(expected)
    }),
  )
})

describe('ranked', () => {
  const exits = (size, ...rows) => count('ranked', size, cast(...rows)).rounds.map((round) => round.eliminated)

  test('a transfer overturns the first round', () => {
    expect(count('ranked', 3, cast([4, 0], [3, 1], [2, 2, 1]))).toEqual({
      scores: [4n, 5n, 0n],
      winners: [1],
      scale: 1n,
      rounds: [
        { scores: [4n, 3n, 2n], eliminated: [2] },
        { scores: [4n, 5n, 0n], eliminated: [] },
      ],
    })
  })

  test('needs a majority only of the live ballots', () => {
    expect(count('ranked', 3, cast([4, 0], [3, 1], [2, 2])).winners).toEqual([0])
  })

  test('a final tie has several winners', () => {
    expect(count('ranked', 3, cast([3, 0], [2, 1], [1, 2, 1])).winners).toEqual([0, 1])
    expect(count('ranked', 4, cast([1, 0], [1, 1], [1, 2])).winners).toEqual([0, 1, 2])
  })

  test('drops hopeless answers together', () => {
    expect(exits(4, [4, 0], [3, 1], [1, 2], [1, 3])).toEqual([[2, 3], []])
  })

  test('breaks a tie by earlier rounds, later places, head to head, then the order of answers', () => {
    expect(exits(4, [5, 0], [2, 1], [3, 2], [1, 3, 1])).toEqual([[3], [1], []])
    expect(exits(3, [3, 0], [2, 1, 2], [2, 2])).toEqual([[1], []])
    expect(exits(3, [3, 0, 2], [3, 1], [3, 2, 1], [1, 0])).toEqual([[1], []])
    expect(exits(3, [3, 0], [2, 1, 2], [2, 2, 1])).toEqual([[2], []])
  })

  test('ends as some runoff does that drops one last-placed answer at a time', () =>
    forAll('ranked', (ballots) => {
      const tally = (live) =>
        answers.map((a) =>
          total(ballots.filter((b) => b.choice.find((c) => live.includes(c)) === a).map((b) => b.weight)),
        )
      function outcomes(live) {
        const scores = tally(live)
        const last = live.filter((a) => live.every((b) => scores[a] <= scores[b]))
        if (last.length === live.length) return [live]
        return last.flatMap((loser) => outcomes(live.filter((a) => a !== loser)))
      }
      const { rounds, scores, winners } = count('ranked', 5, ballots)
      expect(outcomes(answers)).toContainEqual(winners)
      expect(scores).toEqual(rounds.at(-1).scores)
      let live = answers
      for (const round of rounds) {
        expect(round.scores).toEqual(tally(live))
        live = live.filter((a) => !round.eliminated.includes(a))
      }
    }))
})

describe('copeland', () => {
  test("everyone's second choice wins", () => {
    const result = count('copeland', 3, cast([4, 0, 1], [3, 2, 1], [2, 1]))
    expect(result).toMatchObject({ scores: [2n, 4n, 0n], winners: [1], scale: 2n })
  })

  test('a cycle is a tie, and a draw is half a point', () => {
    expect(count('copeland', 3, cast([1, 0, 1, 2], [1, 1, 2, 0], [1, 2, 0, 1])).winners).toEqual([0, 1, 2])
    expect(count('copeland', 3, cast([1, 0])).scores).toEqual([4n, 1n, 1n])
  })

  test('its grid matches a count of each pair, and every pair gives out one point', () =>
    forAll('copeland', (ballots) => {
      const place = ({ choice }, answer) => (choice.includes(answer) ? choice.indexOf(answer) : 9)
      const prefer = (a, b) => total(ballots.filter((x) => place(x, a) < place(x, b)).map((x) => x.weight))
      const { pairwise, scores } = count('copeland', 5, ballots)
      expect(pairwise).toEqual(answers.map((a) => answers.map((b) => prefer(a, b))))
      expect(total(scores)).toBe(20n)
    }))
})

describe('split', () => {
  test('worked example', () => {
    const scores = [6n * one, 8n * one]
    expect(count('split', 2, cast([8, 3, 1], [6, 0, 1]))).toEqual({ scores, winners: [1], scale: one })
  })

  test('three thirds tie with a whole', () => {
    const { scores } = count('split', 4, cast([1, 1, 2, 0, 0], [1, 2, 0, 4, 0], [1, 3, 3, 3, 0], [1, 0, 0, 0, 1]))
    expect(scores).toEqual([one, one, one, one])
  })

  test('a tie on the boundary between two scores stays a tie', () => {
    const n = 2 ** 19
    const { scores } = count('split', 3, cast([1, 1, 0, n - 1], [1, 0, 1, 3 * n - 1], [1, 0, 2, 3 * n - 2]))
    expect(scores.slice(0, 2)).toEqual([one / BigInt(n) + 1n, one / BigInt(n) + 1n])
  })

  test('equals the exact fraction, rounded once', () =>
    forAll('split', (ballots) => {
      const expected = answers.map((answer) => {
        let [top, bottom] = [0n, 1n]
        for (const { choice, weight } of ballots) {
          const shares = total(choice.map(BigInt))
          top = top * shares + weight * BigInt(choice[answer]) * bottom
          bottom *= shares
        }
        return (2n * top * one + bottom) / (2n * bottom)
      })
      expect(count('split', 5, ballots).scores).toEqual(expected)
    }))
})

describe('quadratic', () => {
  test('four small voters beat a larger one', () => {
    const result = count('quadratic', 2, cast([9, 1, 0], [1, 0, 1], [1, 0, 1], [1, 0, 1], [1, 0, 1]))
    expect(result).toEqual({ scores: [9n * one, 16n * one], winners: [1], scale: one })
  })

  test('(√2 + √3)² is right to the last place', () => {
    expect(count('quadratic', 1, cast([2, 1], [3, 1])).scores).toEqual([9_898979485566356196n])
  })

  test('irrational roots tie exactly: √(a²k) + √(b²k) = √((a + b)²k)', () => {
    const big = fc.bigInt(1n, 2n ** 80n)
    const property = fc.property(big, big, big, (a, b, k) => {
      const whole = (a + b) ** 2n * k
      const ballots = cast([a * a * k, 7, 0, 0], [3n * b * b * k, 1, 0, 2], [whole, 0, 5, 0])
      expect(count('quadratic', 3, ballots).scores.slice(0, 2)).toEqual([whole * one, whole * one])
    })
    return fc.assert(property, runs)
  })

  test('n equal ballots score as one with n² times the weight does in a split', () => {
    const property = fc.property(choices('quadratic'), fc.integer({ min: 1, max: 50 }), (choice, n) => {
      const result = count('quadratic', 5, Array(n).fill({ choice, weight: 1n }))
      expect(result).toEqual(count('split', 5, [{ choice, weight: BigInt(n * n) }]))
    })
    return fc.assert(property, runs)
  })
})
