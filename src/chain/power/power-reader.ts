import { bytecode } from '../../contracts/generated/PowerReader.ts'
import { encodeAddressReader, type Answer } from '../rpc/deployless.ts'
import { RpcEndpointError } from '../rpc/errors.ts'

const noCode = 2n ** 256n - 1n

/** In the order of the enum `Getter` in `PowerReader.sol`. */
const getters = ['balanceOf', 'getPastVotes', 'getPriorVotes', 'balanceOfId', 'assets'] as const

export type PowerGetter = (typeof getters)[number]

/** A call that asks the token's `getter` about each holder. `argument` is a timepoint, an ERC-1155 id, or unused. */
export function encodePowerReader(token: string, getter: PowerGetter, argument: bigint, holders: string[]): string {
  const args = [token, getters.indexOf(getter), argument]
  return encodeAddressReader(bytecode, holders, ['address', 'uint8', 'uint256'], args)
}

/** The token's clock in the block that answered. Fails when the token is not there. */
export function tokenClock(answer: Answer): bigint {
  if (answer.extra === noCode) throw new RpcEndpointError('no-contract')
  return answer.extra
}
