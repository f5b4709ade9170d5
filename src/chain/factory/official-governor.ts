import { factories } from '../../contracts/factories.ts'
import { readContract } from '../rpc/read-contract.ts'
import { parseData } from '../rpc/parse.ts'
import { rpcRequest } from '../rpc/client.ts'

export async function hasCode(chainId: number, address: string): Promise<boolean> {
  return (await rpcRequest(chainId, 'eth_getCode', [address, 'latest'], parseData)) !== '0x'
}

/** The released factories that have been deployed on a chain, oldest first. */
export async function deployedFactories(chainId: number): Promise<string[]> {
  const addresses = factories.map(({ address }) => address.toLowerCase())
  const deployed = await Promise.all(addresses.map((address) => hasCode(chainId, address)))
  return addresses.filter((_, index) => deployed[index])
}

/** Every voting contract that has been a token's official one, the present one first. */
export async function listOfficialGovernors(chainId: number, token: string): Promise<string[]> {
  const signature = 'function officialGovernor(address) view returns (address)'
  const answers = await Promise.all(
    (await deployedFactories(chainId)).map((factory) => readContract<string>(chainId, factory, signature, [token])),
  )
  return [...new Set(answers.reverse())].filter((governor) => BigInt(governor) !== 0n)
}

/**
 * The voting contract that was made together with a token, or the one to which that has moved. Only tokens from our
 * factories have one.
 */
export async function findOfficialGovernor(chainId: number, token: string): Promise<string | undefined> {
  return (await listOfficialGovernors(chainId, token))[0]
}
