import { TypedDataEncoder } from 'ethers/hash'
import type { Domain, Field } from './domain.ts'

/** An EIP-712 message. `types` leaves out `EIP712Domain`, which follows from `domain`. */
export interface TypedData {
  domain: Domain
  types: Record<string, readonly Field[]>
  primaryType: string
  message: Record<string, unknown>
}

export function hashTypedData({ domain, types, primaryType, message }: TypedData): string {
  // ethers takes no primary type, and refuses any type that the message does not use.
  const used: Record<string, Field[]> = {}
  const include = (name: string): void => {
    const fields = types[name]
    if (!fields || name in used) return
    used[name] = [...fields]
    for (const { type } of fields) include(type.replace(/\[.*/, ''))
  }
  include(primaryType)
  return TypedDataEncoder.hash(domain, used, message)
}
