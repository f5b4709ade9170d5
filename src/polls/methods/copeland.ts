import { bitLength, largest, leaders, merge, sum, zeros, type Tally, type WeightedChoice } from './tally.ts'

/** Adds `weight` to cell (a, b) for each ranked answer a, and each b that is a itself or is ranked above it. */
function addRanking(cells: BigUint64Array, size: number, choice: readonly number[], weight: bigint): void {
  for (let place = 0; place < choice.length; place++) {
    const row = choice[place]! * size
    for (let above = 0; above <= place; above++) cells[row + choice[above]!]! += weight
  }
}

/** `result[a][b]` is the weight that ranks a above b, or ranks a and leaves b out. */
export function headToHead(answerCount: number, ballots: WeightedChoice[]): bigint[][] {
  // A full ranking of 100 answers takes 5,050 additions. In 64-bit cells they need no allocation, so the weights
  // are added in slices, each narrow enough that no cell can overflow.
  const width = 64 - bitLength(ballots.length)
  const heaviest = largest(ballots.map(({ weight }) => weight))
  const totals = zeros(answerCount * answerCount)
  for (let shift = 0n; heaviest >> shift > 0n; shift += BigInt(width)) {
    const cells = new BigUint64Array(totals.length)
    for (const { choice, weight } of ballots) {
      const slice = BigInt.asUintN(width, weight >> shift)
      if (slice > 0n) addRanking(cells, answerCount, choice, slice)
    }
    cells.forEach((cell, index) => (totals[index]! += cell << shift))
  }
  return Array.from({ length: answerCount }, (_, answer) => {
    const row = totals.slice(answer * answerCount, (answer + 1) * answerCount)
    return row.map((above) => row[answer]! - above)
  })
}

/** A point for each pairing won and half a point for each draw, counted in halves. */
export function countCopeland(answerCount: number, ballots: WeightedChoice[]): Tally {
  const pairwise = headToHead(answerCount, merge(ballots))
  if (ballots.length === 0) return { scores: zeros(answerCount), winners: [], scale: 2n, pairwise }
  const halves = (a: number, b: number): bigint => {
    const margin = pairwise[a]![b]! - pairwise[b]![a]!
    if (a === b || margin < 0n) return 0n
    return margin > 0n ? 2n : 1n
  }
  const scores = pairwise.map((row, a) => sum(row.map((_, b) => halves(a, b))))
  return { scores, winners: answerCount === 1 ? [0] : leaders(scores), scale: 2n, pairwise }
}
