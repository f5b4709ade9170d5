import { AbiCoder, Interface } from 'ethers/abi'
import { RevertError } from '../rpc/client.ts'
import { readContract } from '../rpc/read-contract.ts'
import { callWithLookups } from './offchain-lookup.ts'
import type { NameSource } from './resolve.ts'

const abi = new Interface([
  'function resolve(bytes name, bytes data) view returns (bytes result, address resolver)',
  'function addr(bytes32 node) view returns (address)',
])
const reverse = 'reverse(bytes, uint256) returns (string, address, address)'
/** Ether's number in SLIP-44. */
const coinType = 60
const maxLabelBytes = 255

/** Reads names through ENS's Universal Resolver (ENSIP-23). It reverts for a name that has no resolver or no record. */
export function universalSource(chainId: number, resolver: string): NameSource {
  async function addressOf(name: string): Promise<string | undefined> {
    const { dnsEncode, namehash } = await import('./normalize.ts')
    const question = abi.encodeFunctionData('addr', [namehash(name)])
    const data = abi.encodeFunctionData('resolve', [dnsEncode(name, maxLabelBytes), question])
    const answer = await callWithLookups(chainId, { to: resolver, data }, name).catch(ignoreRevert)
    if (answer === undefined) return undefined
    try {
      const [record] = abi.decodeFunctionResult('resolve', answer)
      return String(AbiCoder.defaultAbiCoder().decode(['address'], record)[0]).toLowerCase()
    } catch (cause) {
      throw new Error(`ENS gave an answer for ${name} that makes no sense. Enter the address instead.`, { cause })
    }
  }

  /**
   * The contract checks that the name points back. An off-chain name reverts here and is not shown: following it would
   * tell its gateway whose address the user is looking at.
   */
  async function nameOf(address: string, isValid: (name: string) => Promise<boolean>): Promise<string | undefined> {
    const answer = await readContract<string[]>(chainId, resolver, reverse, [address, coinType]).catch(ignoreRevert)
    const name = answer?.[0]
    return name && (await isValid(name)) ? name : undefined
  }

  return { addressOf, nameOf }
}

function ignoreRevert(error: unknown): undefined {
  if (error instanceof RevertError) return undefined
  throw error
}
