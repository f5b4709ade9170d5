#!/usr/bin/env node
import { readFileSync } from 'node:fs'
import { paths } from '../devnet/paths.ts'
import { commands } from './commands.ts'

const usage = [
  `Usage: ${commands.map(({ synopsis }) => `hustings ${synopsis}`).join('\n       ')}`,
  '  --help        show this text, or a command’s own\n  --version     show the version',
  ...commands.map(({ help }) => help),
].join('\n\n')

async function main(args: string[]): Promise<void> {
  const named = commands.find(({ name }) => name !== undefined && name === args[0])
  if (args.includes('--help') || args.includes('-h')) {
    return console.log(named ? `Usage: hustings ${named.synopsis}\n\n${named.help}` : usage)
  }
  if (args.includes('--version') || args.includes('-v')) {
    return console.log(JSON.parse(readFileSync(paths.manifest, 'utf8')).version)
  }
  const command = named ?? commands.find(({ name }) => name === undefined)!
  await command.run(named ? args.slice(1) : args)
}

try {
  await main(process.argv.slice(2))
} catch (error) {
  const { message, code } = error as NodeJS.ErrnoException
  console.error(code?.startsWith('ERR_PARSE_ARGS') ? `${message.split('. ')[0]}. See hustings --help.` : message)
  process.exitCode = 1
}
