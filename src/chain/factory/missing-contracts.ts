import { registryAddress } from '../../contracts/community/registry.ts'
import type { Deployment, PartName } from '../../contracts/deployment.ts'
import { distributorAddress, newestFactory } from '../../contracts/factories.ts'
import { chainName } from '../chains.ts'
import { hasCode } from './official-governor.ts'

export type { Deployment, PartName }

/** What a page needs, if not the factory and the distributor. The registry needs the factory. */
export type Only = 'distributor' | 'registry'

/**
 * Which of the contracts that a page needs a chain lacks. The chain is the only record, so a
 * set-up that was cut short can be finished by anyone. Throws where they cannot be deployed.
 */
export async function findMissingContracts(chainId: number, only?: Only): Promise<Deployment[]> {
  // The factory can only be deployed after its templates.
  const needed = {
    distributor: [distributorAddress],
    registry: [registryAddress],
    all: [newestFactory.address, distributorAddress],
  }[only ?? 'all']
  const present = await Promise.all(needed.map((one) => hasCode(chainId, one)))
  if (present.every(Boolean)) return []
  const { deployments, deploymentProxy } = await import('../../contracts/v2/deployments.ts')
  if (!(await hasCode(chainId, deploymentProxy))) {
    throw new Error(
      `The contracts of Hustings cannot be set up on ${chainName(chainId)}: it lacks the standard deployment proxy, ${deploymentProxy}. Choose another chain.`,
    )
  }
  const { registryDeployment } = await import('../../contracts/community/deployments.ts')
  const parts =
    only === 'registry'
      ? [...deployments.filter(({ name }) => name !== 'distributor'), registryDeployment]
      : deployments.filter(({ name }) => !only || name === only)
  const deployed = await Promise.all(parts.map(({ address }) => hasCode(chainId, address)))
  return parts.filter((_, index) => !deployed[index])
}
