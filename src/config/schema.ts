import * as v from 'valibot'
import type { Chain } from '../chain/chains.ts'
import type { Network } from '../waku/types.ts'
import { chainSchema } from './chain.ts'
import { address, folderUrl, group, httpUrl, list, text } from './fields.ts'
import { networkSchema } from './network.ts'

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
}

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
})
