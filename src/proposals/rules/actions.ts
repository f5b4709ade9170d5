import { Interface, type Result } from 'ethers/abi'
import type { Action } from '../protocol/content.ts'

const known = new Interface([
  'function transfer(address to, uint256 amount)',
  'function approve(address to, uint256 amount)',
  'function mint(address to, uint256 amount)',
  'function burn(uint256 amount)',
  'function transferFrom(address from, address to, uint256 amount)',
  'function safeTransferFrom(address from, address to, uint256 amount)',
  'function delegate(address to)',
  'function transferOwnership(address to)',
  'function renounceOwnership()',
])

/** What an action's input asks for. Whether the target does as its function's name says is another matter. */
interface Meaning {
  /** `pay` has no input, and `unknown` is any input that is not exactly one of the others. */
  kind:
    | 'pay'
    | 'unknown'
    | 'transfer'
    | 'approve'
    | 'mint'
    | 'burn'
    | 'transferFrom'
    | 'safeTransferFrom'
    | 'delegate'
    | 'transferOwnership'
    | 'renounceOwnership'
  from?: string
  to?: string
  /** Base units of the target, or the number of an NFT. */
  amount?: bigint
}

/** The call in `data`, if it is exactly one of the contract's. Never throws. */
export function decodeExactly(contract: Interface, data: string): { name: string; values: Result } | undefined {
  try {
    const fragment = contract.getFunction(data.slice(0, 10))
    if (!fragment) return undefined
    const values = contract.decodeFunctionData(fragment, data)
    // Bytes that a decoder skips could mean something to the target.
    return contract.encodeFunctionData(fragment, values) === data ? { name: fragment.name, values } : undefined
  } catch {
    return undefined
  }
}

/** Never throws. */
export function decodeAction({ data }: Action): Meaning {
  if (data === '0x') return { kind: 'pay' }
  const call = decodeExactly(known, data)
  if (!call) return { kind: 'unknown' }
  const { from, to, amount } = call.values.toObject() as Omit<Meaning, 'kind'>
  return { kind: call.name as Meaning['kind'], from: from?.toLowerCase(), to: to?.toLowerCase(), amount }
}

export function transferOwnershipAction(contract: string, to: string): Action {
  return { target: contract, value: 0n, data: known.encodeFunctionData('transferOwnership', [to]) }
}

export function transferAction(token: string, to: string, amount: bigint): Action {
  return { target: token, value: 0n, data: known.encodeFunctionData('transfer', [to, amount]) }
}
