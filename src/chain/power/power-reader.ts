import { bytecode } from '../../contracts/generated/PowerReader.ts'
import { encodeAddressReader, type Answer } from '../rpc/deployless.ts'
import { RpcFailure } from '../rpc/errors.ts'

const NO_CODE = 2n ** 256n - 1n

/** A call that reads past votes at `timepoint`, or balances when there is none. */
export function encodePowerReader(token: string, timepoint: bigint | undefined, holders: string[]): string {
  const args = [token, timepoint !== undefined, timepoint ?? 0n]
  return encodeAddressReader(bytecode, holders, ['address', 'bool', 'uint256'], args)
}

/** The token's clock in the block that answered. Fails when the token is not there. */
export function tokenClock(answer: Answer): bigint {
  if (answer.extra === NO_CODE) throw new RpcFailure('no-contract')
  return answer.extra
}
