#!/usr/bin/env node
import { readFileSync } from 'node:fs'
import { parseArgs } from 'node:util'
import { parseWholeNumber } from '../devnet/config.ts'
import { paths } from '../devnet/paths.ts'
import { assertBuilt, exportSite } from '../devnet/site.ts'

const usage = `Usage: hustings [--reset] [--port PORT]
       hustings export DIR

Starts a chain, two Waku nodes and the page on this machine. Their data is kept in .devnet.

  --reset       delete the chain and the archives first
  --port PORT   serve the page on this port, not on 5173; with 0, every service takes a free port
  --help        show this text
  --version     show the version
  export DIR    copy the built page to a new or empty folder, ready for any static host

Set WAKU_PEERS, WAKU_CLUSTER_ID and WAKU_SHARDS to use real Waku nodes in place of the local ones.`

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      reset: { type: 'boolean' },
      port: { type: 'string' },
      help: { type: 'boolean', short: 'h' },
      version: { type: 'boolean', short: 'v' },
    },
  })
  const [subcommand, folder, ...rest] = positionals
  if (values.help) return console.log(usage)
  if (values.version) return console.log(JSON.parse(readFileSync(paths.manifest, 'utf8')).version)
  if (subcommand === 'export') {
    if (!folder || rest.length) throw new Error('export takes one folder: hustings export DIR')
    exportSite(paths.site, folder)
    return console.log(`Copied the page to ${folder}. Name your Waku nodes and chains in its config.json.`)
  }
  if (subcommand !== undefined) throw new Error(`"${subcommand}" is not a command. See hustings --help.`)

  const pagePort = values.port === undefined ? undefined : parseWholeNumber('--port', values.port, 0, 65_535)
  assertBuilt(paths.site)
  const { runAtPrompt } = await import('../devnet/prompt.ts')
  await runAtPrompt({
    ports: pagePort === 0 ? 'free' : 'fixed',
    pagePort: pagePort || undefined,
    dataDir: '.devnet',
    reset: values.reset,
    site: paths.site,
    demo: true,
    restAfterSeconds: 30,
  })
}

try {
  await main()
} catch (error) {
  const { message, code } = error as NodeJS.ErrnoException
  console.error(code?.startsWith('ERR_PARSE_ARGS') ? `${message.split('. ')[0]}. See hustings --help.` : message)
  process.exitCode = 1
}
