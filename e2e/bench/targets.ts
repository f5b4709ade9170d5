type Target = [comparison: '≥' | '≤' | '<', bound: number]

const targets: Record<string, Target> = {
  gasNewSpace: ['≤', 700_000],
  gasPerBallot: ['≤', 40_000],
  gasPerBallotAgain: ['≤', 21_000],
  verifySpeedup: ['≥', 8],
  coldOpenSpeedup: ['≥', 3],
  certifiedShownSpeedup: ['≥', 8],
  warmOpenSpeedup: ['≥', 10],
  sealedOverPlain: ['≤', 2],
  scale10x: ['≤', 12],
  heapMb100k: ['≤', 80],
  liveLargeOverSmall: ['≤', 2],
  longestTaskMs: ['≤', 100],
  firstScreenKb: ['≤', 120],
  liveOverheadMs: ['≤', 150],
  rpcCalls10k: ['≤', 40],
  groupPushesPerText: ['≤', 1.2],
  chatLoadLongestTaskMs: ['≤', 100],
  idleStorePerMinute: ['≤', 4],
  idleRequestsPerMinute: ['≤', 15],
  recoverSilentMs: ['≤', 15_000],
  soakFaults: ['≥', 200],
  soakLost: ['≤', 0],
  soakDuplicated: ['≤', 0],
  soakRecoverMedianMs: ['<', 10_000],
}

/** Missing one of these is a fault of the product, however slow the machine. */
const correctnessKeys = ['soakLost', 'soakDuplicated']

/** A figure that could not be measured is NaN, and meets no target. */
function meetsTarget(key: string, value: number): boolean {
  if (!targets[key]) return true
  const [comparison, bound] = targets[key]
  if (comparison === '≥') return value >= bound
  return comparison === '≤' ? value <= bound : value < bound
}

export function targetWords(key: string, value: number): string {
  if (!targets[key]) return ''
  const [comparison, bound] = targets[key]
  return `${comparison} ${bound.toLocaleString('en')}`.padEnd(14) + (meetsTarget(key, value) ? 'met' : 'MISSED')
}

/** The keys that make a run fail: a loss always, and under `strict` any missed target. */
export function failingKeys(figures: Record<string, number>, strict: boolean): string[] {
  const missed = Object.keys(figures).filter((key) => !meetsTarget(key, figures[key]))
  return missed.filter((key) => strict || correctnessKeys.includes(key))
}
