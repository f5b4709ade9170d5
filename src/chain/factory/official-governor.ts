import { factories } from '../../contracts/factories.ts'
import { readContract } from '../rpc/read-contract.ts'
import { parseData } from '../rpc/parse.ts'
import { rpcRequest } from '../rpc/client.ts'

/** The released factories that have been deployed on a chain, oldest first. */
export async function deployedFactories(chainId: number): Promise<string[]> {
  const addresses = factories.map(({ address }) => address.toLowerCase())
  const codes = await Promise.all(
    addresses.map((one) => rpcRequest(chainId, 'eth_getCode', [one, 'latest'], parseData)),
  )
  return addresses.filter((_, index) => codes[index] !== '0x')
}

/** The voting contract that was made together with a token. Only tokens from our factories have one. */
export async function findOfficialGovernor(chainId: number, token: string): Promise<string | undefined> {
  for (const factory of await deployedFactories(chainId)) {
    const signature = 'function officialGovernor(address) view returns (address)'
    const governor = await readContract<string>(chainId, factory, signature, [token])
    if (BigInt(governor) !== 0n) return governor.toLowerCase()
  }
  return undefined
}
