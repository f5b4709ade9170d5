import { parseAddressOn } from '../chain-prefix.ts'
import { chainName, findChain } from '../chains.ts'
import { registrySource } from './registry.ts'
import { universalSource } from './universal-resolver.ts'

/** One way of reading ENS. Addresses are in lower case. */
export interface NameSource {
  addressOf(name: string): Promise<string | undefined>
  /** The primary name, if it passes `isValid` and points back at the address. */
  nameOf(address: string, isValid: (name: string) => Promise<boolean>): Promise<string | undefined>
}

/** ENS keeps these two addresses on Ethereum and on Sepolia. */
const official = {
  chains: [1, 11155111],
  registry: '0x00000000000c2e074ec69a0dfb2997ba6c7d2e1e',
  resolver: '0xeeeeeeee14d718c2b47d9923deab1335e144eeee',
}
const maxNameBytes = 255
const maxCached = 5000

const names = new Map<string, Promise<string | undefined>>()

function findSource(chainId: number): NameSource | undefined {
  const { ens, ensResolver } = findChain(chainId) ?? {}
  if (!ens) return undefined
  const isOfficial = official.chains.includes(chainId) && ens.toLowerCase() === official.registry
  const resolver = ensResolver ?? (isOfficial ? official.resolver : undefined)
  return resolver ? universalSource(chainId, resolver) : registrySource(chainId, ens)
}

/** The address that a person typed, or that their ENS name has on this chain. For an off-chain name, asks them first. */
export async function resolveAccount(chainId: number, text: string): Promise<string> {
  const typed = text.trim()
  const source = findSource(chainId)
  if (!typed.includes('.')) {
    if (source && !/^0x|:/.test(typed)) throw new Error('Enter an address (0x…) or an ENS name (name.eth).')
    return parseAddressOn(chainId, typed)
  }
  if (!source) throw new Error(`ENS names do not work on ${chainName(chainId)}. Enter an address (0x…).`)
  const name = await normalise(typed)
  if (!name) throw new Error('This is not a valid ENS name.')
  const address = await source.addressOf(name)
  if (!address || BigInt(address) === 0n) {
    throw new Error(`${name} has no address on ${chainName(chainId)}. Check it, or enter the address.`)
  }
  return address
}

/** The account's primary ENS name, if that name points back at it. Contacts no gateway, and never throws. */
export function lookupName(chainId: number, address: string): Promise<string | undefined> {
  const source = findSource(chainId)
  if (!source) return Promise.resolve(undefined)
  const key = `${chainId}:${address}`
  let name = names.get(key)
  if (!name) {
    if (names.size >= maxCached) names.clear()
    name = source.nameOf(address.toLowerCase(), isNormalised).catch(() => {
      names.delete(key)
      return undefined
    })
    names.set(key, name)
  }
  return name
}

/** Anyone can claim any name in any spelling, and one that is not normalised may imitate another. */
async function isNormalised(name: string): Promise<boolean> {
  return (await normalise(name)) === name
}

async function normalise(name: string): Promise<string | undefined> {
  if (name.length > maxNameBytes) return undefined
  const { dnsEncode, ensNormalize } = await import('./normalize.ts')
  try {
    // This throws for a label that is too long to be looked up.
    dnsEncode(name, maxNameBytes)
    return ensNormalize(name)
  } catch {
    return undefined
  }
}
