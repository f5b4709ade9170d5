import { parseAddress } from '../address.ts'
import { chainName, findChain } from '../chains.ts'
import { readContract } from '../rpc/read-contract.ts'
import { RevertError } from '../rpc/client.ts'

const maxName = 255
const maxCached = 5000

const names = new Map<string, Promise<string | undefined>>()

/** The address that a person typed, or that their ENS name has on this chain. Names kept off-chain are not read. */
export async function resolveAccount(chainId: number, text: string): Promise<string> {
  const typed = text.trim()
  const registry = findChain(chainId)?.ens
  if (!typed.includes('.')) {
    if (registry && !typed.startsWith('0x')) throw new Error('Enter an address (0x…) or an ENS name (name.eth).')
    return parseAddress(typed)
  }
  if (!registry) throw new Error(`ENS names do not work on ${chainName(chainId)}. Enter an address (0x…).`)
  const name = await normalise(typed)
  if (!name) throw new Error('This is not a valid ENS name.')
  const address = await readAddress(chainId, registry, name)
  if (!address) throw new Error(`${name} has no address on ${chainName(chainId)}. Check it, or enter the address.`)
  return address
}

/** The account's primary ENS name, if that name points back at it. Never throws. */
export function lookupName(chainId: number, address: string): Promise<string | undefined> {
  const registry = findChain(chainId)?.ens
  if (!registry) return Promise.resolve(undefined)
  const key = `${chainId}:${address}`
  let name = names.get(key)
  if (!name) {
    if (names.size >= maxCached) names.clear()
    name = readName(chainId, registry, address.toLowerCase()).catch(() => void names.delete(key))
    names.set(key, name)
  }
  return name
}

async function readName(chainId: number, registry: string, address: string): Promise<string | undefined> {
  const reverse = `${address.slice(2)}.addr.reverse`
  const name = await readRecord(chainId, registry, reverse, 'name(bytes32) returns (string)')
  // Anyone can claim any name, in any spelling.
  if (!name || (await normalise(name)) !== name) return undefined
  return (await readAddress(chainId, registry, name)) === address ? name : undefined
}

async function readAddress(chainId: number, registry: string, name: string): Promise<string | undefined> {
  const address = await readRecord(chainId, registry, name, 'addr(bytes32) returns (address)')
  return address && BigInt(address) !== 0n ? address : undefined
}

async function readRecord(
  chainId: number,
  registry: string,
  name: string,
  getter: string,
): Promise<string | undefined> {
  const node = (await import('./normalize.ts')).namehash(name)
  const resolver = await readContract<string>(chainId, registry, 'resolver(bytes32) returns (address)', [node])
  if (BigInt(resolver) === 0n) return undefined
  return readContract<string>(chainId, resolver, getter, [node]).catch((error: unknown) => {
    if (error instanceof RevertError) return undefined
    throw error
  })
}

async function normalise(name: string): Promise<string | undefined> {
  if (name.length > maxName) return undefined
  const { ensNormalize } = await import('./normalize.ts')
  try {
    return ensNormalize(name)
  } catch {
    return undefined
  }
}
