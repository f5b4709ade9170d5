// Carries 38 kB of bytecode, so a page imports it only when a chain lacks a contract.
import { concat, getCreate2Address, keccak256, ZeroHash } from 'ethers'
import { bytecode as distributorCode } from './generated/Distributor.ts'
import { bytecode as factoryCode } from './generated/SpaceFactory.ts'

/** A transaction that anyone may send, and the address at which it leaves a contract. */
export interface Deployment {
  name: 'factory' | 'distributor'
  address: string
  to: string
  data: string
}

/** The standard deterministic deployment proxy. Where it has no code, a deployment succeeds and does nothing. */
export const deploymentProxy = '0x4e59b44847b379578588920cA78FbF26c0B4956C'

function deployment(name: Deployment['name'], code: string): Deployment {
  const address = getCreate2Address(deploymentProxy, ZeroHash, keccak256(code))
  return { name, address, to: deploymentProxy, data: concat([ZeroHash, code]) }
}

/** Neither needs the other. Send those whose address has no code. */
export const deployments: readonly [factory: Deployment, distributor: Deployment] = [
  deployment('factory', factoryCode),
  deployment('distributor', distributorCode),
]
