import { parseArgs } from 'node:util'
import type { Command } from './command.ts'

/** A node that does not answer must not keep the process alive. Nothing is lost by leaving without it. */
const stopWithinMs = 5000

export const keepCommand: Command = {
  name: 'keep',
  synopsis: 'keep --config FILE --out DIR [--space CHAIN:TOKEN]... [LINK]...',
  help: `keep follows spaces, polls and proposals until it is stopped. It keeps their ballots alive, witnesses results,
and writes each poll's result file to DIR, which config.json can name as an archive.

  --config FILE              the site's config.json
  --out DIR                  the public folder of result files
  --state DIR                the private folder of its own data, by default .hustings-keeper
  --space CHAIN:TOKEN        follow this token's listed polls and its official governor
  --governor CHAIN:ADDRESS   follow this governor's proposals too
  --fee-budget AMOUNT        commit proposals' ballots, and spend at most this much of each chain's coin in all

Set HUSTINGS_WITNESS_KEY to a private key that signs results, and HUSTINGS_COMMIT_KEY to a funded one that pays
for commits. HUSTINGS_LINKS takes links that should not show in the list of processes.`,
  async run(args) {
    const { values, positionals } = parseArgs({
      args,
      allowPositionals: true,
      options: {
        config: { type: 'string' },
        out: { type: 'string' },
        state: { type: 'string' },
        space: { type: 'string', multiple: true },
        governor: { type: 'string', multiple: true },
        'fee-budget': { type: 'string' },
      },
    })
    if (!values.config || !values.out)
      throw new Error('keep needs --config FILE and --out DIR. See hustings keep --help.')
    const [{ readConfigFile }, { readSettings }, { createLog }] = await Promise.all([
      import('../hosting/config-file.ts'),
      import('../keeper/settings.ts'),
      import('../keeper/log.ts'),
    ])
    const flags = { ...values, out: values.out, links: positionals }
    const settings = readSettings(readConfigFile(values.config).config, flags, process.env)
    const { startKeeper } = await import('../keeper/keeper.ts')

    const log = createLog(console.log)
    // The page's code reports passing faults in these two ways, and carries on. So does the keeper, in one line each.
    const logError = (error: unknown): void => log.change('error', 'error', { cause: String(error) })
    process.on('unhandledRejection', logError)
    const signalled = new Promise((resolve) => ['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, resolve)))
    const stop = await startKeeper(settings, log).catch((error: Error) => {
      // Whatever has started would keep the process alive.
      console.error(error.message)
      return process.exit(1)
    })
    console.error = logError
    await signalled
    setTimeout(() => process.exit(), stopWithinMs)
    await stop()
    process.exit()
  },
}
