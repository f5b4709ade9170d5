import { writeFileSync } from 'node:fs'
import { failingKeys, targetWords } from './targets.ts'

export type Figures = Record<string, number>

export interface Turn {
  /** Runs the untimed parts. A part calls this while it only waits, and times nothing until it has resolved. */
  meanwhile(): Promise<void>
}

interface Run {
  /** Each part gives its figures, and throws on a wrong result. */
  parts: Record<string, (turn: Turn) => Promise<Figures>>
  /** The parts whose figures do not depend on the machine's speed. */
  untimed?: string[]
  /** Untimed parts that work in a process of their own, and so can run beside the others. */
  apart?: string[]
  strict: boolean
  file: string
  /** What the file held of other parts, which stays in it. */
  earlier?: { seconds?: Figures }
  print?(line: string): void
}

const secondsSince = (start: number): number => Math.round((performance.now() - start) / 1000)

/** Runs every part, even after one has failed, writes the figures and durations, and gives the exit code. */
export async function runParts(run: Run): Promise<number> {
  const { parts, untimed = [], apart = [], strict, file, earlier = {}, print = console.log } = run
  const { seconds = {}, ...all } = structuredClone(earlier)
  const waiting = new Set(Object.keys(parts))
  const failures: string[] = []
  const runStarted = performance.now()

  async function runPart(name: string): Promise<void> {
    if (!waiting.delete(name)) return
    const started = performance.now()
    const lines: string[] = []
    try {
      const figures = await parts[name]({ meanwhile })
      for (const [key, value] of Object.entries(figures)) {
        all[key] = Math.round(value * 1000) / 1000
        const shown = value.toLocaleString('en', { maximumFractionDigits: value < 100 ? 2 : 0 })
        lines.push(`${key.padEnd(28)}${shown.padStart(12)}  ${targetWords(key, value)}`.trimEnd())
      }
      failures.push(...failingKeys(figures, strict))
    } catch (error) {
      lines.push(`${(error as Error).stack}`)
      failures.push(name)
    }
    seconds[name] = secondsSince(started)
    seconds.total = secondsSince(runStarted)
    print([`\n${name} (${seconds[name]} s)`, ...lines].join('\n  '))
    writeFileSync(file, `${JSON.stringify({ ...all, seconds }, null, 2)}\n`)
  }
  async function meanwhile(): Promise<void> {
    const beside = apart.map(runPart)
    for (const name of untimed) await runPart(name)
    await Promise.all(beside)
  }

  for (const name of waiting) await runPart(name)
  print(`\nIn all: ${seconds.total} s`)
  if (failures.length > 0) print(`Failed: ${failures.join(', ')}`)
  return failures.length > 0 ? 1 : 0
}
