import { parseArgs } from 'node:util'
import { paths } from '../devnet/paths.ts'
import { exportSite } from '../devnet/site.ts'
import type { Command } from './command.ts'

export const exportCommand: Command = {
  name: 'export',
  synopsis: 'export DIR',
  help: 'export copies the built page to a new or empty folder, ready for any static host.',
  async run(args) {
    const [folder, ...rest] = parseArgs({ args, allowPositionals: true }).positionals
    if (!folder || rest.length > 0) throw new Error('export takes one folder: hustings export DIR')
    exportSite(paths.site, folder)
    console.log(`Copied the page to ${folder}. Name your Waku nodes and chains in its config.json.`)
  },
}
