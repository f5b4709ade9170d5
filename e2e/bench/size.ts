/** `BENCH_RUNS` and `BENCH_CROWD` make a run shorter, for work on the code. Its figures are then not comparable. */
function readSetting(name: string, least: number): number | undefined {
  const text = process.env[name]
  if (!text) return undefined
  if (!/^\d+$/.test(text) || Number(text) < least) throw new Error(`${name} must be a whole number, ${least} or more.`)
  return Number(text)
}

const mostRuns = readSetting('BENCH_RUNS', 1)
const smallerCrowd = readSetting('BENCH_CROWD', 600)

export const isShortened = mostRuns !== undefined || smallerCrowd !== undefined

/** How many good ballots a poll has. The large poll of `scale` has ten times as many. */
export const crowdSize = smallerCrowd ?? 10_000

/** Measures `runs` times, one after another. */
export async function repeat<T>(runs: number, measure: (run: number) => Promise<T>): Promise<T[]> {
  const results: T[] = []
  while (results.length < Math.min(runs, mostRuns ?? runs)) results.push(await measure(results.length))
  return results
}
