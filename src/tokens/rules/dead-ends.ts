import { distributorAddress } from '../../contracts/factories.ts'

export const zeroAddress = `0x${'0'.repeat(40)}`
export const distributor = distributorAddress.toLowerCase()

/** Addresses from which tokens never vote or return. */
export function deadEnds(token: string): string[] {
  return [token, distributor, `0x${'dead'.padStart(40, '0')}`]
}
