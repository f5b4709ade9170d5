import { parseArgs } from 'node:util'
import { paths } from '../devnet/paths.ts'
import { exportSite } from '../devnet/site.ts'
import type { Command } from './command.ts'

export const exportCommand: Command = {
  name: 'export',
  synopsis: 'export DIR [--config FILE]',
  help: `export copies the built page to a new or empty folder, ready for any static host.

  --config FILE   check this file, and make it the site's config.json`,
  async run(args) {
    const { values, positionals } = parseArgs({ args, allowPositionals: true, options: { config: { type: 'string' } } })
    const [folder, ...rest] = positionals
    if (!folder || rest.length > 0) throw new Error('export takes one folder: hustings export DIR')
    if (values.config === undefined) {
      exportSite(paths.site, folder)
      return console.log(`Copied the page to ${folder}. Name your Waku nodes and chains in its config.json.`)
    }
    const { readConfigFile } = await import('../hosting/config-file.ts')
    exportSite(paths.site, folder, readConfigFile(values.config).text)
    console.log(`Copied the page to ${folder}, with ${values.config} as its config.json.`)
  },
}
