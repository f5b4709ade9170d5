import { parseArgs } from 'node:util'
import type { Command } from './command.ts'

export const recountCommand: Command = {
  name: 'recount',
  synopsis: 'recount FILE [--config FILE] [--link LINK]',
  help: `recount checks every signature in a result file and counts again. It exits with 1 if anything differs.

  --config FILE   a config.json whose RPCs confirm each voter's power; without it, no chain is asked
  --link LINK     the link of a private poll, to open its file from an archive`,
  async run(args) {
    const options = { config: { type: 'string' }, link: { type: 'string' } } as const
    const { values, positionals } = parseArgs({ args, allowPositionals: true, options })
    const [path, ...rest] = positionals
    if (!path || rest.length > 0) throw new Error('recount takes one file: hustings recount FILE')
    const [{ readConfigFile }, { recountFile }] = await Promise.all([
      import('../hosting/config-file.ts'),
      import('../keeper/recount-file.ts'),
    ])
    const config = values.config === undefined ? undefined : readConfigFile(values.config).config
    const { lines, agrees } = await recountFile(path, { config, link: values.link })
    console.log(lines.join('\n'))
    if (!agrees) process.exitCode = 1
  },
}
