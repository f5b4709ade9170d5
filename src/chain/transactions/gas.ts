import { RevertError, rpcRequest, withRpc } from '../rpc/client.ts'
import { fieldsOf, parseQuantity } from '../rpc/parse.ts'
import { transactionParams, type Transaction } from '../wallet/requests.ts'

/** The most gas that one transaction may have (EIP-7825). EIP-8037 leaves the cost of new state out of it. */
const gasCap = 2n ** 24n
/** What a new storage slot costs before EIP-8037, and under it. */
export const classicSlotGas = 20_000n
const repricedSlotGas = 97_920n
/** Adding to an array also writes its length, and some gas is held back from each nested call. */
const leastSpareGasPerSlot = 30_000n
/**
 * A token with checkpoints overwrites one that is from the same second, and otherwise adds one, so the same call can
 * fill more slots when it is mined than when it was estimated. This covers three accounts.
 */
const defaultSpareSlots = 3

function estimateGas(chainId: number, tx: Transaction): Promise<bigint> {
  return rpcRequest(chainId, 'eth_estimateGas', [transactionParams(tx)], parseQuantity)
}

export function readGasPrice(chainId: number): Promise<bigint> {
  return rpcRequest(chainId, 'eth_gasPrice', [], parseQuantity)
}

export function readCoinBalance(chainId: number, account: string): Promise<bigint> {
  return rpcRequest(chainId, 'eth_getBalance', [account, 'latest'], parseQuantity)
}

/**
 * What a new storage slot costs on this chain today: the difference between the estimates of two constructors, of
 * which one stores a 1 and the other a 0. Gives nothing where the RPC will not say.
 */
export function readSlotGas(chainId: number, from: string): Promise<bigint | undefined> {
  return withRpc(chainId, async (rpc) => {
    // PUSH1 value, PUSH1 0, SSTORE, STOP.
    const storing = async (value: string): Promise<bigint> =>
      parseQuantity(await rpc.request('eth_estimateGas', [{ from, data: `0x60${value}60005500` }]))
    const [one, zero] = await Promise.all([storing('01'), storing('00')])
    if (one <= zero) return undefined
    return one - zero > classicSlotGas ? one - zero : classicSlotGas
  }).catch(() => undefined)
}

function readBlockGasLimit(chainId: number): Promise<bigint> {
  return rpcRequest(chainId, 'eth_getBlockByNumber', ['latest', false], (block) =>
    parseQuantity(fieldsOf(block).gasLimit),
  )
}

/** The estimate, with room for `spareSlots` more new storage slots. Unused gas is not paid for. */
export async function chooseGasLimit(
  chainId: number,
  tx: Transaction,
  spareSlots = defaultSpareSlots,
): Promise<bigint> {
  const [estimate, slotGas] = await Promise.all([estimateGas(chainId, tx), readSlotGas(chainId, tx.from)])
  const padded = ((slotGas ?? repricedSlotGas) * 5n) / 4n
  const wanted = estimate + BigInt(spareSlots) * (padded > leastSpareGasPerSlot ? padded : leastSpareGasPerSlot)
  if (wanted <= gasCap) return wanted
  // A repriced slot shows that the chain lets a transaction pass the cap, and so does an estimate over the cap.
  const isRepriced = slotGas !== undefined && slotGas > 2n * classicSlotGas
  if (estimate <= gasCap && !isRepriced) return gasCap
  const most = await readBlockGasLimit(chainId)
  return wanted <= most || estimate > most ? wanted : most
}

/** The gas that the transaction needs, and its price now in wei. Throws `RevertError` if it would fail. */
export async function estimateCost(chainId: number, tx: Transaction): Promise<{ gas: bigint; fee: bigint }> {
  const [gas, price] = await Promise.all([estimateGas(chainId, tx), readGasPrice(chainId)])
  return { gas, fee: gas * price }
}

export interface Quote {
  gas: bigint
  fee: bigint
  /** What the sender has, in wei. */
  funds: bigint
  isShort: boolean
}

/** A transaction's cost, and whether its sender can pay it. */
export async function quoteTransaction(chainId: number, tx: Transaction): Promise<Quote> {
  try {
    const [cost, funds] = await Promise.all([estimateCost(chainId, tx), readCoinBalance(chainId, tx.from)])
    return { ...cost, funds, isShort: funds < cost.fee + (tx.value ?? 0n) }
  } catch (error) {
    throw error instanceof RevertError ? new Error(`This would fail. ${error.message}`) : error
  }
}
