import type { Deployment, PartName } from '../../contracts/deployment.ts'
import { distributorAddress, newestFactory } from '../../contracts/factories.ts'
import { chainName } from '../chains.ts'
import { hasCode } from './official-governor.ts'

export type { Deployment, PartName }

/**
 * Which parts of the newest factory, and whether the distributor, a chain lacks. The chain is the only record, so a
 * set-up that was cut short can be finished by anyone. Throws where they cannot be deployed.
 */
export async function findMissingContracts(chainId: number, only?: 'distributor'): Promise<Deployment[]> {
  // The factory can only be deployed after its templates.
  const needed = only ? [distributorAddress] : [newestFactory.address, distributorAddress]
  const present = await Promise.all(needed.map((one) => hasCode(chainId, one)))
  if (present.every(Boolean)) return []
  const { deployments, deploymentProxy } = await import('../../contracts/v2/deployments.ts')
  if (!(await hasCode(chainId, deploymentProxy))) {
    throw new Error(
      `The contracts of Hustings cannot be set up on ${chainName(chainId)}: it lacks the standard deployment proxy, ${deploymentProxy}. Choose another chain.`,
    )
  }
  const deployed = await Promise.all(deployments.map(({ address }) => hasCode(chainId, address)))
  return deployments.filter(({ name }, index) => !deployed[index] && (!only || name === only))
}
