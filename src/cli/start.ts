import { parseArgs } from 'node:util'
import { parseWholeNumber } from '../devnet/config.ts'
import type { DevnetOptions } from '../devnet/index.ts'
import { paths } from '../devnet/paths.ts'
import { assertBuilt } from '../devnet/site.ts'
import type { Command } from './command.ts'

export function readStartOptions(args: string[]): DevnetOptions {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { reset: { type: 'boolean' }, port: { type: 'string' } },
  })
  if (positionals.length > 0) throw new Error(`"${positionals[0]}" is not a command. See hustings --help.`)
  const pagePort = values.port === undefined ? undefined : parseWholeNumber('--port', values.port, 0, 65_535)
  return {
    ports: pagePort === 0 ? 'free' : 'fixed',
    pagePort: pagePort || undefined,
    dataDir: '.devnet',
    reset: values.reset,
    demo: true,
    restAfterSeconds: 30,
  }
}

export const startCommand: Command = {
  synopsis: '[--reset] [--port PORT]',
  help: `With no command, it starts a chain, two Waku nodes and the page on this machine. Their data is kept in .devnet.

  --reset       delete the chain and the archives first
  --port PORT   serve the page on this port, not on 5173; with 0, every service takes a free port

Set WAKU_PEERS, WAKU_CLUSTER_ID and WAKU_SHARDS to use real Waku nodes in place of the local ones.`,
  async run(args) {
    const options = readStartOptions(args)
    assertBuilt(paths.site)
    const { runAtPrompt } = await import('../devnet/prompt.ts')
    await runAtPrompt({ ...options, site: paths.site })
  },
}
