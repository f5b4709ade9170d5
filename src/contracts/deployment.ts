import { concat, getCreate2Address, keccak256, ZeroHash } from 'ethers'

export type PartName = 'token template' | 'governor template' | 'factory' | 'distributor' | 'registry'

/** A transaction that anyone may send, and the address at which it leaves a contract. */
export interface Deployment {
  name: PartName
  address: string
  to: string
  data: string
  /** The parts that must be on the chain first. */
  after: PartName[]
}

/** The standard deterministic deployment proxy. Where it has no code, a deployment succeeds and does nothing. */
export const deploymentProxy = '0x4e59b44847b379578588920cA78FbF26c0B4956C'

export function deployment(name: PartName, code: string, after: PartName[] = []): Deployment {
  const address = getCreate2Address(deploymentProxy, ZeroHash, keccak256(code))
  return { name, address, to: deploymentProxy, data: concat([ZeroHash, code]), after }
}
