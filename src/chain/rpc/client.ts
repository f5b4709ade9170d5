import { chainName, findChain } from '../chains.ts'
import { fieldsOf, parseCount } from './parse.ts'
import { classifyRpcError, RevertError, RpcError, RpcFailure, type RpcFault } from './errors.ts'

export { RevertError, RpcError }

const TIMEOUT_MS = 15_000
const PENALTY_MS = 10_000
const CHAIN_CHECK_MS = 60_000
const BACK_OFF_MS = [250, 500, 1000, 2000]
const MAX_ANSWER_BYTES = 32 * 2 ** 20

/** Faults of the URL itself, as opposed to faults that depend on what was asked. */
const PENALISED: RpcFault[] = ['down', 'rate-limited', 'wrong-chain', 'bad-answer']

/** One RPC, already checked to be on the right chain. */
export interface Rpc {
  url: string
  request(method: string, params: unknown[]): Promise<unknown>
}

const penalisedUntil = new Map<string, number>()
const chainChecks = new Map<string, { id: Promise<number>; until: number }>()

/** Asks the chain's RPCs in turn, until one gives a result that `parse` accepts. */
export function rpcRequest<T = unknown>(
  chainId: number,
  method: string,
  params: unknown[],
  parse: (result: unknown) => T = (result) => result as T,
): Promise<T> {
  return withRpc(chainId, async (rpc) => parse(await rpc.request(method, params)))
}

/**
 * Runs `task` on the chain's RPCs in turn, until it succeeds on one. For requests whose answers
 * must come from the same node.
 */
export async function withRpc<T>(chainId: number, task: (rpc: Rpc) => Promise<T>): Promise<T> {
  const all = findChain(chainId)?.rpcs ?? []
  if (all.length === 0) throw new RpcError(chainName(chainId), [new RpcFailure('unknown-chain')])

  const failures = new Map<string, RpcFailure>()
  let urls = all.toSorted((a, b) => Number(isPenalised(a)) - Number(isPenalised(b)))
  for (let round = 0; ; round++) {
    for (const url of urls) {
      try {
        await checkChain(url, chainId)
        return await task({ url, request: (method, params) => post(url, method, params) })
      } catch (error) {
        if (error instanceof RevertError) throw error
        failures.set(url, noteFailure(url, error))
      }
    }
    urls = urls.filter((url) => failures.get(url)?.fault === 'rate-limited')
    const pause = BACK_OFF_MS[round]
    if (urls.length === 0 || pause === undefined) throw new RpcError(chainName(chainId), [...failures.values()])
    await new Promise((resolve) => setTimeout(resolve, pause * (1 + Math.random() / 2)))
  }
}

function isPenalised(url: string): boolean {
  return (penalisedUntil.get(url) ?? 0) > performance.now()
}

function noteFailure(url: string, error: unknown): RpcFailure {
  const failure =
    error instanceof RpcFailure ? error : new RpcFailure('bad-answer', error instanceof Error ? error.message : '')
  if (PENALISED.includes(failure.fault)) penalisedUntil.set(url, performance.now() + PENALTY_MS)
  // What comes back at this address may be another node.
  if (failure.fault === 'down' || failure.fault === 'wrong-chain') chainChecks.delete(url)
  return failure
}

async function checkChain(url: string, chainId: number): Promise<void> {
  let check = chainChecks.get(url)
  if (!check || check.until < performance.now()) {
    check = { id: post(url, 'eth_chainId', []).then(parseCount), until: performance.now() + CHAIN_CHECK_MS }
    chainChecks.set(url, check)
  }
  const id = await check.id.catch((error: unknown) => {
    chainChecks.delete(url)
    throw error instanceof RevertError ? new RpcFailure('bad-answer') : error
  })
  if (id !== chainId) throw new RpcFailure('wrong-chain')
}

async function post(url: string, method: string, params: unknown[]): Promise<unknown> {
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })
  let response: Response
  let text: string
  try {
    response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body,
      referrerPolicy: 'no-referrer',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
    text = await readText(response)
  } catch (error) {
    throw error instanceof RpcFailure ? error : new RpcFailure('down')
  }
  if (response.status === 429) throw new RpcFailure('rate-limited')
  if (response.status === 413) throw new RpcFailure('too-large')

  const { result, error } = parseAnswer(text)
  const failure = error ? classifyRpcError(error) : undefined
  const unexplained = !failure || (failure instanceof RpcFailure && failure.fault === 'refused')
  if (response.status >= 500 && unexplained) throw new RpcFailure('down')
  if (failure) throw failure
  if (!response.ok) throw new RpcFailure('refused', `HTTP ${response.status}`)
  if (result === undefined) throw new RpcFailure('bad-answer')
  return result
}

async function readText(response: Response): Promise<string> {
  const reader = response.body?.getReader()
  const decoder = new TextDecoder()
  let text = ''
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    text += decoder.decode(chunk.value, { stream: true })
    if (text.length > MAX_ANSWER_BYTES) {
      await reader?.cancel()
      throw new RpcFailure('bad-answer')
    }
  }
  return text
}

function parseAnswer(text: string): Record<string, unknown> {
  try {
    return fieldsOf(JSON.parse(text))
  } catch {
    return {}
  }
}
