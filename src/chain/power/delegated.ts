import { readHeader } from '../rpc/block-header.ts'
import { withRpc } from '../rpc/client.ts'
import { readContract } from '../rpc/read-contract.ts'
import { readPriorVotes } from './power.ts'
import type { Snapshot } from './snapshot.ts'

/** Some tokens refuse the zero address. */
const anyAccount = `0x${'1'.padStart(40, '0')}`

/** Whether the token keeps votes behind `getPriorVotes`, as COMP and UNI do. False if that cannot be read. */
export async function hasPriorVotes(chainId: number, token: string): Promise<boolean> {
  return (await readPriorVotes(chainId, token, 0n, [anyAccount])).get(anyAccount)!.known
}

/**
 * The votes that were delegated to a holder at the block of a poll on balances. They are no part of that poll's count,
 * and serve only to tell a delegate why. Gives nothing if the token has no delegation, or it cannot be read.
 */
export async function readUncountedVotes(snapshot: Snapshot, holder: string): Promise<bigint | undefined> {
  const { chainId, token, source, block, blockHash } = snapshot
  if (token === undefined || source !== 'balance') return undefined
  try {
    const { evmNumber } = await withRpc(chainId, (rpc) => readHeader(rpc, block, blockHash))
    const prior = (await readPriorVotes(chainId, token, evmNumber, [holder])).get(holder)!
    if (prior.known) return prior.value
    return await readContract<bigint>(chainId, token, 'getVotes(address) returns (uint256)', [holder], block)
  } catch {
    return undefined
  }
}
