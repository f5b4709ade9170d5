import { distributorAddress, newestFactory } from '../../contracts/factories.ts'
import { chainName } from '../chains.ts'
import { parseData } from '../rpc/parse.ts'
import { rpcRequest } from '../rpc/client.ts'

export interface MissingContract {
  name: 'factory' | 'distributor'
  /** The transaction that deploys it. Anyone may send it. */
  to: string
  data: string
}

async function hasCode(chainId: number, address: string): Promise<boolean> {
  return (await rpcRequest(chainId, 'eth_getCode', [address, 'latest'], parseData)) !== '0x'
}

/** Which of the newest factory and the distributor a chain lacks. Throws where they cannot be deployed. */
export async function findMissingContracts(chainId: number): Promise<MissingContract[]> {
  const [factory, distributor] = await Promise.all(
    [newestFactory.address, distributorAddress].map((address) => hasCode(chainId, address)),
  )
  if (factory && distributor) return []
  const { deployments, deploymentProxy } = await import('../../contracts/deployments.ts')
  if (!(await hasCode(chainId, deploymentProxy))) {
    throw new Error(
      `The contracts of Hustings cannot be set up on ${chainName(chainId)}: it lacks the standard deployment proxy, ${deploymentProxy}. Choose another chain.`,
    )
  }
  return deployments.filter(({ name }) => !{ factory, distributor }[name])
}
