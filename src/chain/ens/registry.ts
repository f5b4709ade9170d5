import { RevertError } from '../rpc/client.ts'
import { readContract } from '../rpc/read-contract.ts'
import type { NameSource } from './resolve.ts'

/** Reads names from a registry directly, for a chain with no Universal Resolver. It finds no wildcard or off-chain name. */
export function registrySource(chainId: number, registry: string): NameSource {
  async function readRecord(name: string, getter: string): Promise<string | undefined> {
    const node = (await import('./normalize.ts')).namehash(name)
    const resolver = await readContract<string>(chainId, registry, 'resolver(bytes32) returns (address)', [node])
    if (BigInt(resolver) === 0n) return undefined
    return readContract<string>(chainId, resolver, getter, [node]).catch((error: unknown) => {
      if (error instanceof RevertError) return undefined
      throw error
    })
  }

  const addressOf = (name: string): Promise<string | undefined> => readRecord(name, 'addr(bytes32) returns (address)')

  async function nameOf(address: string, isValid: (name: string) => Promise<boolean>): Promise<string | undefined> {
    const name = await readRecord(`${address.slice(2)}.addr.reverse`, 'name(bytes32) returns (string)')
    return name && (await isValid(name)) && (await addressOf(name)) === address ? name : undefined
  }

  return { addressOf, nameOf }
}
