import { bytecode } from '../../contracts/generated/PowerReader.ts'
import { encodeAddressReader, type Answer } from '../rpc/deployless.ts'
import { RpcEndpointError } from '../rpc/errors.ts'

const noCode = 2n ** 256n - 1n

/** A call that reads past votes at `timepoint`, or balances when there is none. */
export function encodePowerReader(token: string, timepoint: bigint | undefined, holders: string[]): string {
  const args = [token, timepoint !== undefined, timepoint ?? 0n]
  return encodeAddressReader(bytecode, holders, ['address', 'bool', 'uint256'], args)
}

/** The token's clock in the block that answered. Fails when the token is not there. */
export function tokenClock(answer: Answer): bigint {
  if (answer.extra === noCode) throw new RpcEndpointError('no-contract')
  return answer.extra
}
