import { Interface } from 'ethers/abi'
import { AllRpcsFailedError, RevertError, rpcRequest } from '../../chain/rpc/client.ts'
import { RpcEndpointError } from '../../chain/rpc/errors.ts'
import { parseData } from '../../chain/rpc/parse.ts'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import { abi, bytecode } from '../../contracts/generated/TransferTrial.ts'
import type { Recipient } from '../recipients.ts'
import type { Arrival } from '../rules/arrival.ts'
import { zeroAddress } from '../rules/dead-ends.ts'

export interface Trial extends Arrival {
  /** The positions of the payments that the token refuses. */
  refused: number[]
}

type Outcome = [accepted: boolean, arrives: bigint, costs: bigint]

const paymentsPerCall = 100
const callsAtOnce = 3
const contract = new Interface(abi)

function decodeOutcomes(result: unknown, asked: number): Outcome[] {
  // An RPC that ignores the override calls an account with no code, and answers nothing.
  if (parseData(result) === '0x') throw new RpcEndpointError('refused')
  const [outcomes, done] = contract.decodeFunctionResult('run', parseData(result)) as unknown as [Outcome[], bigint]
  if (done === 0n) throw new RpcEndpointError('too-large')
  if (outcomes.length !== asked || done > asked) throw new RpcEndpointError('bad-answer')
  return Array.from(outcomes).slice(0, Number(done))
}

/**
 * Tries payments on the chain's present state, with no approval and no fee. `spender` moves the tokens, or else the
 * sender does. Gives nothing where no RPC can run the trial, which needs `eth_call` with state overrides.
 */
export async function tryPayments(
  { chainId, address }: TokenRef,
  sender: string,
  payments: readonly Recipient[],
  spender?: string,
): Promise<Trial | undefined> {
  const trial: Trial = { sent: 0n, arrives: 0n, costs: 0n, refused: [] }
  const starts = Array.from({ length: Math.ceil(payments.length / paymentsPerCall) }, (_, at) => at * paymentsPerCall)

  async function tryRange(code: string, start: number, end: number): Promise<void> {
    const rows = payments.slice(start, end)
    const args = [address, spender ?? zeroAddress, rows.map((row) => row.address), rows.map((row) => row.amount)]
    const call = { from: sender, to: sender, data: contract.encodeFunctionData('run', args) }
    const overrides = { [sender]: { code }, ...(spender && { [spender]: { code } }) }
    const outcomes = await rpcRequest(chainId, 'eth_call', [call, 'latest', overrides], (result) =>
      decodeOutcomes(result, rows.length),
    )
    outcomes.forEach(([accepted, arrives, costs], at) => {
      if (!accepted) return void trial.refused.push(start + at)
      trial.sent += rows[at]!.amount
      trial.arrives += arrives
      trial.costs += costs
    })
    if (outcomes.length < rows.length) await tryRange(code, start + outcomes.length, end)
  }

  try {
    // Running the constructor gives the code that it would deploy.
    const code = await rpcRequest(chainId, 'eth_call', [{ data: bytecode }, 'latest'], parseData)
    const work = async (): Promise<void> => {
      for (let start = starts.shift(); start !== undefined; start = starts.shift()) {
        await tryRange(code, start, start + paymentsPerCall)
      }
    }
    await Promise.all(Array.from({ length: callsAtOnce }, work))
  } catch (error) {
    starts.length = 0
    if (error instanceof AllRpcsFailedError || error instanceof RevertError) return undefined
    throw error
  }
  trial.refused.sort((a, b) => a - b)
  return trial
}
