import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { until } from '../../waku/testing/client.ts'

const fromSource = [process.execPath, fileURLToPath(new URL('../../cli/main.ts', import.meta.url))]

/** A folder with a `config.json`, in which `hustings` runs as an operator would run it. `close` ends every run. */
export function operator(config: object, [node, ...command] = fromSource) {
  const folder = mkdtempSync(join(tmpdir(), 'hustings-keeper-'))
  writeFileSync(join(folder, 'config.json'), JSON.stringify(config))
  const inherited = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(HUSTINGS_|FORCE_COLOR)/.test(name)),
  )
  const runs: ReturnType<typeof run>[] = []

  function run(args: string[], env: Record<string, string> = {}) {
    const child = spawn(node, [...command, ...args], { cwd: folder, env: { ...inherited, ...env } })
    const started = {
      output: '',
      /** Resolves to the exit code. */
      ended: once(child, 'close').then(([code]) => code),
      async logs(pattern: RegExp) {
        const settled = () => pattern.test(started.output) || child.exitCode !== null
        await until(settled).catch(() => {})
        if (!pattern.test(started.output)) throw new Error(`The keeper did not log ${pattern}:\n${started.output}`)
      },
      kill(signal: NodeJS.Signals) {
        child.kill(signal)
        return started.ended
      },
    }
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (started.output += chunk))
    runs.push(started)
    return started
  }

  return {
    folder,
    out: join(folder, 'archive'),
    run,
    keep: (args: string[], env = {}) => run(['keep', '--config', 'config.json', '--out', 'archive', ...args], env),
    /** All that every run has printed. */
    output: () => runs.map(({ output }) => output).join(''),
    async close() {
      await Promise.all(runs.map((one) => one.kill('SIGKILL')))
      rmSync(folder, { recursive: true, force: true })
    },
  }
}
