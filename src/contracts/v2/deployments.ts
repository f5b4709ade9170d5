// Carries over 40 kB of bytecode, so a page imports it only when a chain lacks a contract.
import { concat, zeroPadValue } from 'ethers'
import { deployment, type Deployment } from '../deployment.ts'
import { bytecode as distributorCode } from '../generated/Distributor.ts'
import { bytecode as factoryCode } from '../generated/SpaceFactoryV2.ts'
import { bytecode as governorCode } from '../generated/SpaceGovernorV2.ts'
import { bytecode as tokenCode } from '../generated/SpaceTokenV2.ts'

export { deploymentProxy } from '../deployment.ts'

const templates = [deployment('token template', tokenCode), deployment('governor template', governorCode)]

/**
 * Send those whose address has no code, in this order. Each leaves one contract: under EIP-8037, all of them in one
 * transaction would need more gas than most RPCs will estimate.
 */
export const deployments: readonly Deployment[] = [
  ...templates,
  deployment(
    'factory',
    concat([factoryCode, ...templates.map(({ address }) => zeroPadValue(address, 32))]),
    templates.map(({ name }) => name),
  ),
  deployment('distributor', distributorCode),
]
