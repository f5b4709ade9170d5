import { multiaddr } from '@multiformats/multiaddr'
import type { Chain } from '../chain/chains.ts'
import type { Beacon, NamedBeacon } from '../chain/beacon/beacon.ts'

export interface WakuNetwork {
  clusterId: number
  shards: number
  peers: string[]
}

/** What the page service gives out as `config.json`. */
export interface DevnetConfig {
  version: 1
  appName: string
  waku: WakuNetwork & { discovery: false; retentionSeconds: number }
  chains: [Chain]
  beacons?: NamedBeacon[]
}

/** The identity of the `beacon` service. Its secret key is in `beacon.ts`, which is slow to load. */
export const localBeacon: Beacon = {
  hash: '0x23574455722b363322df78fb98264ad0a6a628532e876f76c1da168135a3a188',
  publicKey:
    '0x887959b437d3bd3cbbfc07700a38e2b58e11257e981160230d0580c2c209f232068f4502066a643b17c43b35ead4c3b90507444d06f2f24a6030e8a505f113f14467886b82240a271b3bfd561881e61e5d5458e8812efa039c9028523f34d11c',
  genesisTime: 1_700_000_000,
  period: 1,
}

export function parseWholeNumber(what: string, text: string | undefined, least: number, most: number): number {
  if (text !== undefined && /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
  throw new Error(`${what} must be a whole number from ${least} to ${most}${text ? `, not "${text}"` : ''}.`)
}

function parsePeer(text: string): string {
  let parts
  try {
    parts = multiaddr(text).getComponents()
  } catch {
    throw new Error(`WAKU_PEERS: "${text}" is not a multiaddr such as /dns4/waku.example/tcp/443/wss/p2p/16Uiu2….`)
  }
  if (!parts.some(({ name }) => name === 'ws' || name === 'wss')) {
    throw new Error(`WAKU_PEERS: "${text}" has no /ws or /wss, and a browser can dial nothing else.`)
  }
  if (!/\/p2p\/[1-9A-HJ-NP-Za-km-z]{46,}$/.test(text)) {
    throw new Error(`WAKU_PEERS: "${text}" must end with /p2p/ and the node's whole peer id.`)
  }
  return text
}

/** The real nodes that the environment names in place of the local ones, if it does. */
export function readOutsideNetwork(env: Record<string, string | undefined>): WakuNetwork | undefined {
  const [peers, cluster, shards] = [env.WAKU_PEERS, env.WAKU_CLUSTER_ID, env.WAKU_SHARDS].map((text) => text?.trim())
  if (!peers && !cluster && !shards) return undefined
  const listed = (peers ?? '').split(',').flatMap((text) => text.trim() || [])
  if (!listed.length) throw new Error('WAKU_PEERS names no node. Set it, or unset WAKU_CLUSTER_ID and WAKU_SHARDS too.')
  return {
    peers: [...new Set(listed.map(parsePeer))],
    clusterId: parseWholeNumber('With WAKU_PEERS, WAKU_CLUSTER_ID', cluster, 0, 65_535),
    shards: parseWholeNumber('With WAKU_PEERS, WAKU_SHARDS', shards, 1, 1024),
  }
}
