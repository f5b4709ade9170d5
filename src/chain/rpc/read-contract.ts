import { FunctionFragment, Interface, Result } from 'ethers/abi'
import type { ParamType } from 'ethers/abi'
import { parseData, toQuantity } from './parse.ts'
import { RevertError, rpcRequest } from './client.ts'

/**
 * Calls a view function, given as `balanceOf(address) returns (uint256)`. One return value comes back
 * bare and several as an array; a struct is an array too, and addresses are in lower case.
 * An empty answer, as from an address with no code, is a `RevertError`.
 */
export function readContract<T = unknown>(
  chainId: number,
  address: string,
  signature: string,
  args: readonly unknown[] = [],
  blockTag: number | string = 'latest',
): Promise<T> {
  const fragment = FunctionFragment.from(signature)
  const contract = new Interface([fragment])
  const call = { to: address, data: contract.encodeFunctionData(fragment, args) }
  const tag = typeof blockTag === 'number' ? toQuantity(blockTag) : blockTag
  return rpcRequest(chainId, 'eth_call', [call, tag], (result) => {
    const data = parseData(result)
    if (data === '0x' && fragment.outputs.length > 0)
      throw new RevertError(data, `it has no ${fragment.name} function.`)
    const decoded = contract.decodeFunctionResult(fragment, data)
    const values = fragment.outputs.map((type, i) => plain(type, decoded[i]))
    return (values.length === 1 ? values[0] : values) as T
  })
}

/** Unwraps ethers' `Result`, a proxy that neither Vue nor a worker can take. */
function plain(type: ParamType, value: unknown): unknown {
  if (value instanceof Result) {
    if (type.isArray()) return Array.from(value, (item) => plain(type.arrayChildren, item))
    if (type.isTuple()) return type.components.map((component, i) => plain(component, value[i]))
  }
  return type.type === 'address' ? String(value).toLowerCase() : value
}
