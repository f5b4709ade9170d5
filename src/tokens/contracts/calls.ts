import { FunctionFragment, Interface } from 'ethers/abi'
import { parseData } from '../../chain/rpc/parse.ts'
import { RevertError, rpcRequest } from '../../chain/rpc/client.ts'
import type { Transaction } from '../../chain/transactions/store.ts'
import { transactionParams } from '../../chain/wallet/requests.ts'

/** A transaction, before it is known who sends it. */
export interface Call {
  to: string
  data: string
}

export function makeCall(to: string, signature: string, args: readonly unknown[]): Call {
  const fragment = FunctionFragment.from(signature)
  return { to, data: new Interface([fragment]).encodeFunctionData(fragment, args) }
}

/** Gives nothing where the contract refuses or lacks the function. A failure of the RPC still throws. */
export function unlessRefused<T>(read: Promise<T>): Promise<T | undefined> {
  return read.catch((error: unknown) => {
    if (error instanceof RevertError) return undefined
    throw error
  })
}

/** Some tokens return nothing when a call works, and some return false, without reverting, when it does not. */
export async function tokenAccepts(chainId: number, tx: Transaction): Promise<boolean> {
  const answer = await unlessRefused(rpcRequest(chainId, 'eth_call', [transactionParams(tx), 'latest'], parseData))
  return answer !== undefined && !/^0x0{64}$/.test(answer)
}
