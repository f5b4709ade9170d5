import { existsSync } from 'node:fs'
import { mkdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { displayAddress } from '../chain/address.ts'
import { setChains } from '../chain/chains.ts'
import { setSiteConfig } from '../config/site.ts'
import { WakuClient } from '../waku/client.ts'
import { startLightNode } from '../waku/node/light-node.ts'
import { openFileDisk } from './file-disk.ts'
import type { Keeper, Kind } from './kind.ts'
import { kinds } from './kinds.ts'
import { lockFolder } from './lock.ts'
import type { Log } from './log.ts'
import type { Settings } from './settings.ts'
import { removeUnfinished, writeAtomically } from './write-file.ts'

/** Hands each link to its kind. An error names a link by its place, since it may hold a key. */
function sortLinks(settings: Settings): Map<Kind, unknown[]> {
  const targets = new Map<Kind, unknown[]>(kinds.map((kind) => [kind, []]))
  function take(route: string): void {
    for (const [kind, own] of targets) {
      const target = kind.readLink(route, settings)
      if (target !== undefined) return void own.push(target)
    }
    throw new Error('It is not the link of a poll or a proposal. Put it in quotes, so that the shell keeps its #.')
  }
  for (const [index, link] of settings.links.entries()) {
    try {
      take(link.slice(link.indexOf('#') + 1))
    } catch (cause) {
      throw new Error(`Link ${index + 1} cannot be kept. ${(cause as Error).message}`, { cause })
    }
  }
  return targets
}

function logStart({ config, out, state, witness, committer }: Settings, log: Log): void {
  const address = (wallet?: { address: string }): string => (wallet ? displayAddress(wallet.address) : 'none')
  log.event('started', { out, state, witness: address(witness), committer: address(committer?.wallet) })
  if (!witness) {
    log.event('warning', {
      text: 'HUSTINGS_WITNESS_KEY is not set, so a result lasts only if its author certifies it.',
    })
  } else if (!config.witnesses?.includes(witness.address.toLowerCase())) {
    log.event('warning', { text: 'The configuration does not name this witness, so it cannot stand in for an author.' })
  }
}

/** Runs the page's client in this process, with every kind of thing that it keeps. Gives the function that stops it. */
export async function startKeeper(settings: Settings, log: Log): Promise<() => Promise<void>> {
  const { config, out, state } = settings
  setChains(config.chains)
  // A path on the site means nothing here.
  setSiteConfig({ ...config, archives: config.archives?.filter((folder) => URL.canParse(folder)) })
  const targets = sortLinks(settings)

  await mkdir(out, { recursive: true })
  const unlock = lockFolder(state)
  await removeUnfinished(out)
  const disk = await openFileDisk(join(state, 'records'), {
    damaged: (path) => log.change(path, 'record-damaged', { path }),
    refused: (error) => log.change('disk', 'disk-refused', { code: (error as NodeJS.ErrnoException).code }),
  })
  logStart(settings, log)

  const client: WakuClient = new WakuClient({
    appName: config.appName,
    network: config.waku,
    shardKey: settings.shardKey,
    disk,
    startNode: startLightNode,
    changed() {
      for (const { address, state, problem } of client.peers.filter(({ state }) => state !== 'connecting')) {
        log.change(address, `node-${state}`, { node: address, problem })
      }
    },
  })
  const keeper: Keeper = {
    settings,
    client,
    disk,
    log,
    readArchive: async (name) => (existsSync(join(out, name)) ? readFile(join(out, name)) : undefined),
    writeArchive: (name, bytes) => writeAtomically(join(out, name), bytes),
  }
  const running = await Promise.all([...targets].map(([kind, own]) => kind.start(keeper, own)))

  return async () => {
    for (const kind of running) kind.stop()
    await client.stop()
    await disk.flush()
    unlock()
    log.event('stopped')
  }
}
