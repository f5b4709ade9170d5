import { existsSync, readFileSync } from 'node:fs'
import { cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { runParts } from './run-parts.ts'

const allParts = ['gas', 'verify', 'open', 'sealed', 'scale', 'latency', 'live', 'chat', 'idle', 'junk', 'soak']
const file = 'bench.json'

const { values, positionals: asked } = parseArgs({ allowPositionals: true, options: { strict: { type: 'boolean' } } })
const unknown = asked.find((name) => !allParts.includes(name))
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${allParts.join(', ')}.`)
  process.exit(1)
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.versions.node}`)
const names = asked.length > 0 ? asked : allParts
const exitCode = await runParts({
  parts: Object.fromEntries(names.map((name) => [name, async () => (await import(`./${name}.ts`)).run()])),
  strict: values.strict ?? false,
  file,
  // One part adds to the file. A whole run starts it afresh.
  earlier: asked.length > 0 && existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {},
})
// The plain SDK leaves timers running after it has been stopped.
process.exit(exitCode)
