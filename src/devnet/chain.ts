import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { startChild } from './child.ts'
import { paths } from './paths.ts'
import type { Running } from './supervisor.ts'

export const chainId = 31337

export interface AnvilSettings {
  binary: string
  args: string[]
  url: string
}

function findAnvil(): string {
  const name = `@foundry-rs/anvil-${process.platform}-${process.arch === 'x64' ? 'amd64' : process.arch}`
  try {
    const wrapper = createRequire(import.meta.url).resolve('@foundry-rs/anvil/package.json')
    const folder = dirname(createRequire(wrapper).resolve(`${name}/package.json`))
    const binary = join(folder, 'bin', process.platform === 'win32' ? 'anvil.exe' : 'anvil')
    if (existsSync(binary)) return binary
  } catch {
    // Reported below.
  }
  throw new Error(`anvil is missing. Install ${name}, an optional dependency of @foundry-rs/anvil.`)
}

/** Starts anvil. When it stops it saves its state, unless `isDisposable` says that nobody will read it. */
export async function startChain(
  { port, dataDir, isDisposable }: { port: number; dataDir: string; isDisposable(): boolean },
  onCrash: (reason: string) => void,
): Promise<Running> {
  const cache = join(dataDir, 'chain-cache')
  rmSync(cache, { recursive: true, force: true })
  mkdirSync(cache, { recursive: true })
  const args = [
    ['--host', '127.0.0.1', '--port', port, '--chain-id', chainId, '--accounts', 10],
    ['--block-time', 1, '--mixed-mining', '--threads', 2, '--quiet'],
    ['--state', join(dataDir, 'chain.json'), '--preserve-historical-states', '--cache-path', cache],
    // A save with history is slow and blocks the chain, so it happens on exit and not every minute.
    ['--state-interval', 365 * 86_400],
  ]
  const settings: AnvilSettings = {
    binary: findAnvil(),
    args: args.flat().map(String),
    url: `http://127.0.0.1:${port}`,
  }
  const child = await startChild<'do-not-save'>(paths.anvilEntry, settings, onCrash)
  return {
    async stop() {
      if (isDisposable()) await child.send('do-not-save').catch(() => undefined)
      await child.stop()
    },
  }
}
