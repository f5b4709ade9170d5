import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { startChild } from './child.ts'
import { paths } from './paths.ts'
import { callRpc } from './rpc/call.ts'
import type { Running } from './supervisor.ts'

export const chainId = 31337

/** anvil copies the whole state for every block, in memory and when it saves, so history has to end somewhere. */
const keptStates = 900

export interface AnvilSettings {
  binary: string
  args: string[]
  url: string
  restAfterSeconds?: number
}

export type AnvilOrder = 'wake' | 'do-not-save' | { reorg: number }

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

export interface RunningChain extends Running {
  /** Says that the chain is in use. A resting chain first mines a block, so that its time is right. */
  wake(): Promise<void>
  reorg(depth: number): Promise<void>
}

/** Starts anvil. When it stops it saves its state, unless `isDisposable` says that nobody will read it. */
export async function startChain(
  options: { id?: number; port: number; dataDir: string; restAfterSeconds?: number; isDisposable(): boolean },
  onCrash: (reason: string) => void,
): Promise<RunningChain> {
  const { id = chainId, port, dataDir, restAfterSeconds, isDisposable } = options
  const args = [
    ['--host', '127.0.0.1', '--port', port, '--chain-id', id, '--accounts', 10],
    ['--threads', 2, '--quiet'],
    ['--state', join(dataDir, 'chain.json'), '--preserve-historical-states', '--prune-history', keptStates],
    // A save with history is slow and blocks the chain, so it happens on exit and not every minute.
    ['--state-interval', 365 * 86_400],
  ]
  const settings: AnvilSettings = {
    binary: findAnvil(),
    args: args.flat().map(String),
    url: `http://127.0.0.1:${port}`,
    restAfterSeconds,
  }
  const child = await startChild<AnvilOrder>(paths.anvilEntry, settings, onCrash)
  const head = async (): Promise<number> => Number(await callRpc(settings.url, 'eth_blockNumber'))
  const loaded = await head()
  return {
    async wake() {
      if (restAfterSeconds !== undefined) await child.send('wake')
    },
    async reorg(depth) {
      // Sent back to a state that it has pruned or has loaded from a file, anvil empties every account.
      const deepest = Math.max(0, Math.min((await head()) - loaded - 1, keptStates / 2))
      if (depth > deepest)
        throw new Error(`The chain can go back ${deepest} blocks at most, and not past its last start.`)
      await child.send({ reorg: depth })
    },
    async stop() {
      if (isDisposable()) await child.send('do-not-save').catch(() => undefined)
      await child.stop()
    },
  }
}
