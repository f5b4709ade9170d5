import type { FaultHits, RpcFaults } from '../faults.ts'

export interface Call {
  id?: unknown
  method: string
  params?: unknown
}
export type Verdict = { result: unknown } | { error: { code: number; message: string } }
/** Asks the real chain. */
export type Ask = (method: string, params: unknown) => Promise<Verdict>

/** Where each method that reads state has its block among the parameters. */
const stateReads = new Map([
  ['eth_call', 1],
  ['eth_estimateGas', 1],
  ['eth_getBalance', 1],
  ['eth_getCode', 1],
  ['eth_getTransactionCount', 1],
  ['eth_getStorageAt', 2],
  ['eth_getProof', 2],
])
const onWrongChain = new Map<string, unknown>([
  ['eth_chainId', '0x539'],
  ['net_version', '1337'],
  ['eth_call', '0x'],
  ['eth_getCode', '0x'],
  ['eth_getBalance', '0x0'],
  ['eth_getLogs', []],
])

export const refusal = (code: number, message: string): Verdict => ({ error: { code, message } })
const hex = (number: number): string => `0x${number.toString(16)}`

function field(object: unknown, name: string): unknown {
  return typeof object === 'object' && object !== null ? Reflect.get(object, name) : undefined
}

/** The number that a block tag, number or EIP-1898 object names. NaN for what the chain itself will refuse. */
async function resolveBlock(tag: unknown, head: number, ask: Ask): Promise<number> {
  const named = field(tag, 'blockHash') ?? field(tag, 'blockNumber') ?? tag ?? 'latest'
  if (typeof named !== 'string') return NaN
  if (named === 'latest' || named === 'pending') return head
  if (/^0x[0-9a-f]{1,16}$/i.test(named)) return Number(named)
  const block = await ask(named.startsWith('0x') ? 'eth_getBlockByHash' : 'eth_getBlockByNumber', [named, false])
  const number = Number(field(field(block, 'result'), 'number'))
  return named.startsWith('0x') ? number : Math.min(number, head)
}

/** Whether `distort` would change any answer. */
export function distorts(faults: RpcFaults): boolean {
  const kinds = ['wrong-chain', 'pruned', 'ignore-block-tag', 'behind', 'log-range'] as const
  return kinds.some((kind) => faults[kind] !== undefined)
}

/** Answers one call as a node with these faults would, when the real chain is at `realHead`. */
export async function distort(
  call: Call,
  faults: RpcFaults,
  realHead: number,
  ask: Ask,
  hits: FaultHits<keyof RpcFaults>,
): Promise<Verdict> {
  const { method } = call
  if (faults['wrong-chain'] && onWrongChain.has(method)) {
    hits.add('wrong-chain')
    return { result: onWrongChain.get(method) }
  }
  const params: unknown[] = Array.isArray(call.params) ? [...call.params] : []
  const lagging = Boolean(faults.behind)
  const head = Math.max(0, realHead - (faults.behind ?? 0))

  const position = stateReads.get(method)
  if (position !== undefined) {
    if (lagging) hits.add('behind')
    if (faults['ignore-block-tag'] && (params[position] ?? 'latest') !== 'latest') {
      hits.add('ignore-block-tag')
      params[position] = 'latest'
    }
    const block = await resolveBlock(params[position], head, ask)
    if (lagging && block > head) return refusal(-32000, 'header not found')
    if (faults.pruned && block < head) {
      hits.add('pruned')
      return refusal(-32000, `missing trie node ${block.toString(16).padStart(64, '0')} (path ) state is not available`)
    }
    if (lagging && block >= 0) params[position] = hex(block)
    return ask(method, params)
  }

  if (method === 'eth_getLogs' && params[0] && !field(params[0], 'blockHash')) {
    const from = await resolveBlock(field(params[0], 'fromBlock'), head, ask)
    const to = await resolveBlock(field(params[0], 'toBlock'), head, ask)
    const range = faults['log-range'] ?? Infinity
    if (to - from + 1 > range) return refusal(-32005, `exceed maximum block range: ${range}`)
    if (lagging && Math.max(from, to) > head) return refusal(-32000, 'block range extends beyond current head block')
    if (lagging && from + to >= 0) return ask(method, [{ ...params[0], fromBlock: hex(from), toBlock: hex(to) }])
  }

  if (!lagging) return ask(method, call.params)
  if (method === 'eth_blockNumber') return { result: hex(head) }
  if (method === 'eth_getBlockByNumber') {
    const block = await resolveBlock(params[0], head, ask)
    if (block >= 0) return block > head ? { result: null } : ask(method, [hex(block), params[1]])
  }
  // Blocks, receipts and transactions that are found by hash say where they belong.
  const verdict = await ask(method, call.params)
  const found = field(verdict, 'result')
  return Number(field(found, 'blockNumber') ?? field(found, 'number')) > head ? { result: null } : verdict
}
