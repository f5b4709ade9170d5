import { parseAddress } from '../chain/address.ts'
import { findChain } from '../chain/chains.ts'
import type { TokenRef } from '../chain/token/known-tokens.ts'

/** What the site's directories hold. `listed` leaves out the featured. */
export interface FoundSpaces {
  featured: TokenRef[]
  listed: TokenRef[]
}

export function spacePath({ chainId, address }: TokenRef): string {
  return `/space/${chainId}/${address}`
}

export function distributePath(token: TokenRef): string {
  return `${spacePath(token)}/distribute`
}

export function newPollPath({ chainId, address }: TokenRef): string {
  return `/new-poll?chain=${chainId}&token=${address}`
}

/** Reads the two parts of a space's link. */
export function parseSpace(chainId: string, address: string): TokenRef {
  if (!/^[1-9]\d{0,15}$/.test(chainId)) throw new Error('The link names no chain. Ask for it again.')
  const chain = findChain(Number(chainId))
  if (!chain) throw new Error(`This space is on chain ${chainId}, which this site is not set up for.`)
  return { chainId: chain.id, address: parseAddress(address) }
}
