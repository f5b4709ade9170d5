import { execFile } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { parseArgs, promisify } from 'node:util'
import { closeSharedCrowd } from './crowd.ts'
import { runParts, type Figures, type Turn } from './run-parts.ts'
import { isShortened } from './size.ts'

/** These share one crowd. Each also exports `prepare`, which signs and archives its polls. */
const crowdParts = ['scale', 'open', 'sealed', 'latency']
const allParts = ['idle', 'gas', 'junk', ...crowdParts, 'verify', 'live', 'chat', 'soak']
const file = 'bench.json'

const { values, positionals: asked } = parseArgs({ allowPositionals: true, options: { strict: { type: 'boolean' } } })
const unknown = asked.find((name) => !allParts.includes(name))
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${allParts.join(', ')}.`)
  process.exit(1)
}

const names = allParts.filter((name) => asked.length === 0 || asked.includes(name))
const withCrowd = names.filter((name) => crowdParts.includes(name))
const parts: Record<string, (turn: Turn) => Promise<Figures>> = {}
for (const name of names) {
  if (name === withCrowd[0]) parts.crowds = prepareCrowds
  if (name === 'chat') parts.group = measureGroupApart
  parts[name] = async (turn) => {
    try {
      return await (await import(`./${name}.ts`)).run(turn)
    } finally {
      if (name === withCrowd.at(-1)) await closeSharedCrowd()
    }
  }
}

async function prepareCrowds(): Promise<Figures> {
  for (const name of withCrowd) await (await import(`./${name}.ts`)).prepare()
  return {}
}

async function measureGroupApart(): Promise<Figures> {
  const { stdout } = await promisify(execFile)(process.execPath, [join(import.meta.dirname, 'chat-group.ts')])
  return JSON.parse(stdout.trim().split('\n').at(-1)!)
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}`)
if (isShortened) console.log('BENCH_RUNS or BENCH_CROWD is set, so these figures cannot be compared with the targets.')
const exitCode = await runParts({
  parts,
  untimed: ['gas', 'junk', 'crowds'],
  apart: ['group'],
  strict: values.strict ?? false,
  file,
  // One part adds to the file. A whole run starts it afresh.
  earlier: asked.length > 0 && existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {},
})
// The plain SDK leaves timers running after it has been stopped.
process.exit(exitCode)
