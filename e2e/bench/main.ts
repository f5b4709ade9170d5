import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { cpus } from 'node:os'

type Figures = Record<string, number>

const parts = ['gas', 'verify', 'open', 'scale', 'latency', 'live', 'chat', 'idle', 'soak']

const targets: Record<string, [comparison: '≥' | '≤' | '<', bound: number]> = {
  gasNewSpace: ['≤', 700_000],
  gasPerBallot: ['≤', 40_000],
  gasPerBallotAgain: ['≤', 21_000],
  idleStorePerMinute: ['≤', 4],
  idleRequestsPerMinute: ['≤', 15],
  recoverSilentMs: ['≤', 15_000],
  groupPushesPerText: ['≤', 1.2],
  chatLoadLongestTaskMs: ['≤', 100],
  verifySpeedup: ['≥', 10],
  coldOpenSpeedup: ['≥', 4],
  warmOverCold: ['≤', 0.15],
  scale10x: ['≤', 12],
  heapMb100k: ['≤', 400],
  longestTaskMs: ['≤', 100],
  firstScreenKb: ['≤', 150],
  liveOverheadMs: ['≤', 150],
  rpcCalls10k: ['≤', 40],
  soakFaults: ['≥', 50],
  soakLost: ['≤', 0],
  soakDuplicated: ['≤', 0],
  soakRecoverMedianMs: ['<', 10_000],
}

function verdict(key: string, value: number): string {
  if (!targets[key]) return ''
  const [comparison, bound] = targets[key]
  const met = comparison === '≥' ? value >= bound : comparison === '≤' ? value <= bound : value < bound
  return `${comparison} ${bound.toLocaleString('en')}`.padEnd(14) + (met ? 'met' : 'MISSED')
}

const asked = process.argv.slice(2)
const unknown = asked.find((name) => !parts.includes(name))
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${parts.join(', ')}.`)
  process.exit(1)
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}`)
// One part adds to the file. A whole run starts it afresh.
const all: Figures = asked.length > 0 && existsSync('bench.json') ? JSON.parse(readFileSync('bench.json', 'utf8')) : {}
for (const name of asked.length > 0 ? asked : parts) {
  console.log(`\n${name}`)
  const figures: Figures = await (await import(`./${name}.ts`)).run()
  for (const [key, value] of Object.entries(figures)) {
    all[key] = Math.round(value * 1000) / 1000
    const shown = value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 2 : 0 })
    console.log(`  ${key.padEnd(28)}${shown.padStart(12)}  ${verdict(key, value)}`.trimEnd())
  }
  writeFileSync('bench.json', `${JSON.stringify(all, null, 2)}\n`)
}
// The plain SDK leaves timers running after it has been stopped.
process.exit(0)
