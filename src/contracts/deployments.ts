// Version 1 as it was released. The page deploys only the newest version, from v2/deployments.ts.
import { deployment, type Deployment } from './deployment.ts'
import { bytecode as distributorCode } from './generated/Distributor.ts'
import { bytecode as factoryCode } from './generated/SpaceFactory.ts'

/** Neither needs the other. Send those whose address has no code. */
export const deployments: readonly [factory: Deployment, distributor: Deployment] = [
  deployment('factory', factoryCode),
  deployment('distributor', distributorCode),
]
