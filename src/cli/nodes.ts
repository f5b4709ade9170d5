import { parseArgs } from 'node:util'
import type { Command } from './command.ts'

export const nodesCommand: Command = {
  name: 'nodes',
  synopsis: 'nodes DIR --host NAME --host NAME [--protected]',
  help: `nodes writes what a community needs to run its own nwaku nodes: a folder for each host, and the site's
config.json. DIR must be new or empty.

  --host NAME   the domain name of a machine that will run a node; give two or more
  --protected   make a members' key, and have the nodes refuse every message that is not signed with it`,
  async run(args) {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: { host: { type: 'string', multiple: true }, protected: { type: 'boolean' } },
    })
    const [folder, ...rest] = positionals
    if (!folder || rest.length > 0) {
      throw new Error('nodes takes one folder, and --host before each name: hustings nodes DIR --host A --host B')
    }
    const { planFleet } = await import('../hosting/kit/fleet.ts')
    const { nextSteps, writeKit } = await import('../hosting/kit/kit.ts')
    const fleet = await planFleet(values.host ?? [], { isProtected: values.protected })
    writeKit(folder, fleet)
    console.log(nextSteps(folder, fleet))
  },
}
