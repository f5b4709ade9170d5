import { Interface } from 'ethers/abi'
import { hasCode } from '../../chain/factory/official-governor.ts'
import { AllRpcsFailedError, RevertError, rpcRequest } from '../../chain/rpc/client.ts'
import { parseData, toQuantity } from '../../chain/rpc/parse.ts'
import { readCoinBalance } from '../../chain/transactions/gas.ts'
import { runtimeCode } from '../../contracts/generated/ActionSimulator.ts'
import { actionColumns, type Action } from '../protocol/content.ts'
import type { GovernorRef } from '../protocol/link.ts'
import { readOrigin } from './governor.ts'
import { encodeRefusal } from './refusals.ts'

export interface Simulation {
  /** The first action that fails, and its revert data. */
  failure?: { index: number; data: string }
  /** False if no RPC could run the actions one after another, so that each was tried alone. */
  inOrder: boolean
}

const simulator = new Interface(['function simulateActions(address[], uint256[], bytes[]) returns (uint256, bytes)'])
/** Where `ActionSimulator.sol` expects the governor's own code. */
const governorCodeAddress = '0x00000000000000000000000000000000600d0000'

/** Runs the actions from the treasury on the newest block, and changes nothing. Throws if the chain cannot be read. */
export async function simulateActions(ref: GovernorRef, actions: Action[]): Promise<Simulation> {
  const simulation = await runAsVersion2(ref, actions)
  const { failure } = simulation
  const action = failure && actions[failure.index]
  if (!failure || !action || action.data === '0x') return simulation
  if (failure.data !== encodeRefusal('AddressEmptyCode', [action.target])) return simulation
  const { version } = await readOrigin(ref.chainId, ref.governor)
  if (version > 1 || (await hasCode(ref.chainId, action.target))) return simulation
  // To version 1, a call to an address with no code is a plain payment, and the later actions still run.
  return simulateActions(
    ref,
    actions.map((one, index) => (index === failure.index ? { ...one, data: '0x' } : one)),
  )
}

async function runAsVersion2(ref: GovernorRef, actions: Action[]): Promise<Simulation> {
  const code = await rpcRequest(ref.chainId, 'eth_getCode', [ref.governor, 'latest'], parseData)
  try {
    return { failure: await runInOrder(ref, code, actions), inOrder: true }
  } catch (error) {
    // An RPC that does not know state overrides refuses the call. One that ignores them reaches the governor, which reverts.
    if (!(error instanceof AllRpcsFailedError || error instanceof RevertError)) throw error
  }
  for (const [index, action] of actions.entries()) {
    const data = await runAlone(ref, action)
    if (data !== undefined) return { failure: { index, data }, inOrder: false }
  }
  return { inOrder: false }
}

function runInOrder(
  { chainId, governor }: GovernorRef,
  code: string,
  actions: Action[],
): Promise<Simulation['failure']> {
  const call = { to: governor, data: simulator.encodeFunctionData('simulateActions', actionColumns(actions)) }
  const overrides = { [governor]: { code: runtimeCode }, [governorCodeAddress]: { code } }
  return rpcRequest(chainId, 'eth_call', [call, 'latest', overrides], (answer) => {
    const [done, data] = simulator.decodeFunctionResult('simulateActions', parseData(answer))
    return Number(done) < actions.length ? { index: Number(done), data: String(data) } : undefined
  })
}

/** Gives the revert data, or nothing if the action works. */
async function runAlone(
  { chainId, governor }: GovernorRef,
  { target, value, data }: Action,
): Promise<string | undefined> {
  if (data !== '0x' && !(await hasCode(chainId, target))) return encodeRefusal('AddressEmptyCode', [target])
  const balance = await readCoinBalance(chainId, governor)
  if (value > balance) return encodeRefusal('InsufficientBalance', [balance, value])
  try {
    await rpcRequest(chainId, 'eth_call', [{ from: governor, to: target, value: toQuantity(value), data }, 'latest'])
    return undefined
  } catch (error) {
    if (error instanceof RevertError) return error.data
    throw error
  }
}
