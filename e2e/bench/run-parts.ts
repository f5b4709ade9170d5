import { writeFileSync } from 'node:fs'
import { failingKeys, targetWords } from './targets.ts'

export type Figures = Record<string, number>

interface Run {
  /** Each part gives its figures, and throws on a wrong result. */
  parts: Record<string, () => Promise<Figures>>
  strict: boolean
  file: string
  /** Figures of other parts, which stay in the file. */
  earlier?: Figures
  print?(line: string): void
}

/** Runs every part, even after one has failed, writes the figures, and gives the exit code. */
export async function runParts({ parts, strict, file, earlier = {}, print = console.log }: Run): Promise<number> {
  const all = { ...earlier }
  const failures: string[] = []
  for (const [name, run] of Object.entries(parts)) {
    print(`\n${name}`)
    const started = performance.now()
    try {
      const figures = await run()
      for (const [key, value] of Object.entries(figures)) {
        all[key] = Math.round(value * 1000) / 1000
        const shown = value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 2 : 0 })
        print(`  ${key.padEnd(28)}${shown.padStart(12)}  ${targetWords(key, value)}`.trimEnd())
      }
      failures.push(...failingKeys(figures, strict))
    } catch (error) {
      print(`  ${(error as Error).stack}`)
      failures.push(name)
    }
    print(`  (${Math.round((performance.now() - started) / 1000)} s)`)
    writeFileSync(file, `${JSON.stringify(all, null, 2)}\n`)
  }
  if (failures.length > 0) print(`\nFailed: ${failures.join(', ')}`)
  return failures.length > 0 ? 1 : 0
}
