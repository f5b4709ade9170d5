import type { Config } from '../../config/schema.ts'
import { checkBeacon } from './beacons.ts'
import { checkNodes } from './nodes.ts'
import type { Section } from './report.ts'
import { checkChain } from './rpcs.ts'

export interface DoctorOptions {
  /** The site's address. By default, one that no RPC can have listed. */
  origin?: string
  /** The members' key of a protected shard. */
  shardKey?: string
}

function parseOrigin(text: string): string {
  if (/^https?:\/\//.test(text) && URL.canParse(text)) return new URL(text).origin
  throw new Error('--origin must be the address of the site, such as https://vote.example.org.')
}

/** Tests all that a configuration names. What fails is a row of the result; only bad options throw. */
export async function diagnose(config: Config, options: DoctorOptions = {}): Promise<Section[]> {
  const origin = parseOrigin(options.origin ?? 'https://hustings.example')
  const groups = await Promise.all([
    checkNodes(config, options.shardKey),
    ...config.chains.map((chain) => checkChain(chain, origin)),
    ...(config.beacons ?? []).map(checkBeacon),
  ])
  return groups.flat()
}
