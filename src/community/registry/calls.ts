import { Interface } from 'ethers/abi'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { registryAddress, registryFunctions } from '../../contracts/community/registry.ts'
import type { Details, Profile, Roles } from '../rules/profile.ts'

export interface Call {
  to: string
  data: string
}

const registry = new Interface(registryFunctions)
const call = (name: string, ...args: unknown[]): Call => ({
  to: registryAddress,
  data: registry.encodeFunctionData(name, args),
})

type Sponsored = Pick<Profile, 'sponsor'>

export const calls = {
  setProfile: (space: TokenRef, { sponsor }: Sponsored, details: Details, logo: string): Call =>
    call('setProfile', space.address, sponsor, details, logo),
  setRoles: (space: TokenRef, { sponsor }: Sponsored, roles: Roles): Call =>
    call('setRoles', space.address, sponsor, roles),
  replaceAdmins: (space: TokenRef, admins: string[]): Call => call('replaceAdmins', space.address, admins),
  setListed: ({ chainId, address }: TokenRef, listed: boolean): Call =>
    call(listed ? 'listSpace' : 'unlistSpace', chainId, address),
}
