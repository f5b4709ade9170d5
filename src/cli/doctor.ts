import { parseArgs } from 'node:util'
import type { Command } from './command.ts'

export const doctorCommand: Command = {
  name: 'doctor',
  synopsis: 'doctor FILE [--origin URL]',
  help: `doctor tests every Waku node, RPC and beacon relay that a config.json names. It prints a table with a
remedy for each failure, and exits with 1 if there is one. It publishes a few test messages through
each node.

  --origin URL   the site's address, for RPCs that answer some sites only

For protected nodes, put the members' key in HUSTINGS_MEMBER_KEY.`,
  async run(args) {
    const { values, positionals } = parseArgs({ args, allowPositionals: true, options: { origin: { type: 'string' } } })
    const [file, ...rest] = positionals
    if (!file || rest.length > 0) throw new Error('doctor takes one file: hustings doctor config.json')
    const { readConfigFile } = await import('../hosting/config-file.ts')
    const { diagnose } = await import('../hosting/doctor/diagnose.ts')
    const { formatReport, hasFailure } = await import('../hosting/doctor/report.ts')
    const { config } = readConfigFile(file)
    const sections = await diagnose(config, { origin: values.origin, shardKey: process.env.HUSTINGS_MEMBER_KEY })
    console.log(formatReport(sections))
    if (hasFailure(sections)) process.exitCode = 1
  },
}
