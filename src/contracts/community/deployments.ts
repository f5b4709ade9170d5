// Carries the bytecode, so a page imports it only when a chain lacks the registry.
import { deployment, type Deployment } from '../deployment.ts'
import { bytecode } from '../generated/SpaceRegistry.ts'

export const registryDeployment: Deployment = deployment('registry', bytecode, ['factory'])
