import * as v from 'valibot'
import type { Chain } from '../chain/chains.ts'
import type { Network } from '../waku/types.ts'
import { chainSchema } from './chain.ts'
import { address, folderUrl, group, httpUrl, list, text, whole } from './fields.ts'
import { networkSchema } from './network.ts'
import type { NamedBeacon } from '../chain/beacon/beacon.ts'

export interface Config {
  appName: string
  waku: Network
  chains: Chain[]
  /** Accounts whose signature on a poll's roll can stand in for an absent author's certificate. */
  witnesses?: string[]
  /** Static folders of result files, for polls that the nodes have forgotten. */
  archives?: string[]
  /** Where an `ipfs://` link in a description opens. */
  ipfsGateway?: string
  /** The drand networks that ballots may be sealed to. New polls use the first. */
  beacons?: NamedBeacon[]
}

const hexOf = (bytes: number): v.GenericSchema<string> =>
  text(new RegExp(`^0x[0-9a-f]{${2 * bytes}}$`), `must be 0x and ${2 * bytes} lower-case hex digits`)

const beaconSchema = group({
  hash: hexOf(32),
  publicKey: hexOf(96),
  genesisTime: whole(1, 2 ** 32),
  period: whole(1, 600),
  relays: list(httpUrl, 1),
})

export const configSchema = group({
  version: v.literal(1, 'must be 1'),
  appName: text(/^[\w.-]{1,40}$/, 'must be 1 to 40 letters, digits, dots or dashes'),
  waku: networkSchema,
  chains: v.pipe(
    list(chainSchema, 1),
    v.check((chains) => new Set(chains.map(({ id }) => id)).size === chains.length, 'must not repeat an id'),
  ),
  witnesses: v.optional(list(address)),
  archives: v.optional(list(folderUrl)),
  ipfsGateway: v.optional(httpUrl),
  beacons: v.optional(list(beaconSchema)),
})
