import { bytesToHex } from '@noble/hashes/utils'
import type { Chain } from '../chains.ts'
import { domainFields } from '../signatures/domain.ts'
import { toQuantity } from '../rpc/parse.ts'
import type { TypedData } from '../signatures/typed-data.ts'

/** The parameters of requests, in the form that wallets and RPCs take. */

export interface Transaction {
  from: string
  to?: string
  data?: string
  value?: bigint
  gas?: bigint
}

export function transactionParams({ from, to, data, value, gas }: Transaction): Record<string, string> {
  return {
    from,
    ...(to !== undefined && { to }),
    ...(data !== undefined && { data }),
    ...(value !== undefined && { value: toQuantity(value) }),
    ...(gas !== undefined && { gas: toQuantity(gas) }),
  }
}

/** EIP-3085. */
export function addChainParams(chain: Chain): Record<string, unknown> {
  return {
    chainId: toQuantity(chain.id),
    chainName: chain.name,
    rpcUrls: [...chain.rpcs],
    nativeCurrency: { ...chain.currency },
    ...(chain.explorer && { blockExplorerUrls: [chain.explorer] }),
  }
}

export function typedDataJson({ domain, types, primaryType, message }: TypedData): string {
  const payload = {
    domain: { ...domain, chainId: domain.chainId === undefined ? undefined : Number(domain.chainId) },
    types: { EIP712Domain: domainFields(domain), ...types },
    primaryType,
    message,
  }
  return JSON.stringify(payload, function (this: Record<string, unknown>, key: string, value: unknown) {
    const original = this[key]
    if (original instanceof Uint8Array) return `0x${bytesToHex(original)}`
    return typeof value === 'bigint' ? value.toString() : value
  })
}
