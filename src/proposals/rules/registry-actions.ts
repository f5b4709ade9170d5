import { Interface } from 'ethers/abi'
import { registryAddress, registryFunctions } from '../../contracts/community/registry.ts'
import type { Action } from '../protocol/content.ts'

export type RegistryAction =
  | { kind: 'replaceAdmins'; token: string; admins: string[] }
  | { kind: 'listSpace' | 'unlistSpace'; token: string; chainId: bigint }

const registry = new Interface(registryFunctions)

/** What a governor asks of the space registry. Call data in any but its one exact form gives nothing. */
export function decodeRegistryAction({ target, data }: Action): RegistryAction | undefined {
  if (target !== registryAddress) return undefined
  try {
    const { name: kind, args, fragment } = registry.parseTransaction({ data })!
    if (registry.encodeFunctionData(fragment, args) !== data) return undefined
    const lower = (address: unknown): string => String(address).toLowerCase()
    if (kind === 'replaceAdmins') return { kind, token: lower(args[0]), admins: Array.from(args[1], lower) }
    if (kind === 'listSpace' || kind === 'unlistSpace') return { kind, chainId: args[0], token: lower(args[1]) }
  } catch {
    // It is described as an unknown call.
  }
  return undefined
}
