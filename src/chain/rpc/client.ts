import { chainName, findChain } from '../chains.ts'
import { fieldsOf, parseCount } from './parse.ts'
import { classifyRpcError, RevertError, AllRpcsFailedError, RpcEndpointError, type RpcFault } from './errors.ts'

export { RevertError, AllRpcsFailedError }

const timeoutMs = 15_000
const penaltyMs = 10_000
const chainCheckMs = 60_000
const backOffMs = [250, 500, 1000, 2000]
const maxAnswerBytes = 32 * 2 ** 20

/** Faults of the URL itself, as opposed to faults that depend on what was asked. */
const penalisedFaults: RpcFault[] = ['down', 'rate-limited', 'wrong-chain', 'bad-answer']

/** One RPC. Those that `withRpc` hands out are known to be on the right chain. */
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
 * must come from the same node. With `onlyUrl`, no other RPC is asked.
 */
export async function withRpc<T>(chainId: number, task: (rpc: Rpc) => Promise<T>, onlyUrl?: string): Promise<T> {
  const all = onlyUrl ? [onlyUrl] : (findChain(chainId)?.rpcs ?? [])
  if (all.length === 0) throw new AllRpcsFailedError(chainName(chainId), [new RpcEndpointError('unknown-chain')])

  const failures = new Map<string, RpcEndpointError>()
  let urls = all.toSorted((a, b) => Number(isPenalised(a)) - Number(isPenalised(b)))
  for (let round = 0; ; round++) {
    for (const url of urls) {
      try {
        await checkChain(url, chainId)
        return await task(rpcAt(url))
      } catch (error) {
        if (error instanceof RevertError) throw error
        failures.set(url, noteFailure(url, error))
      }
    }
    urls = urls.filter((url) => failures.get(url)?.fault === 'rate-limited')
    const pauseMs = backOffMs[round]
    if (urls.length === 0 || pauseMs === undefined) {
      throw new AllRpcsFailedError(chainName(chainId), [...failures.values()])
    }
    await new Promise((resolve) => setTimeout(resolve, pauseMs * (1 + Math.random() / 2)))
  }
}

/** One RPC by itself, with no check of its chain and no fallback. */
export function rpcAt(url: string): Rpc {
  return { url, request: (method, params) => post(url, method, params) }
}

function isPenalised(url: string): boolean {
  return (penalisedUntil.get(url) ?? 0) > performance.now()
}

function noteFailure(url: string, error: unknown): RpcEndpointError {
  const failure =
    error instanceof RpcEndpointError
      ? error
      : new RpcEndpointError('bad-answer', error instanceof Error ? error.message : '')
  if (penalisedFaults.includes(failure.fault)) penalisedUntil.set(url, performance.now() + penaltyMs)
  // What comes back at this address may be another node.
  if (failure.fault === 'down' || failure.fault === 'wrong-chain') chainChecks.delete(url)
  return failure
}

async function checkChain(url: string, chainId: number): Promise<void> {
  let check = chainChecks.get(url)
  if (!check || check.until < performance.now()) {
    check = { id: post(url, 'eth_chainId', []).then(parseCount), until: performance.now() + chainCheckMs }
    chainChecks.set(url, check)
  }
  const id = await check.id.catch((error: unknown) => {
    chainChecks.delete(url)
    throw error instanceof RevertError ? new RpcEndpointError('bad-answer') : error
  })
  if (id !== chainId) throw new RpcEndpointError('wrong-chain')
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
      signal: AbortSignal.timeout(timeoutMs),
    })
    text = await readText(response, maxAnswerBytes)
  } catch (error) {
    throw error instanceof RpcEndpointError ? error : new RpcEndpointError('down')
  }
  if (response.status === 429) throw new RpcEndpointError('rate-limited')
  if (response.status === 413) throw new RpcEndpointError('too-large')

  const { result, error } = parseAnswer(text)
  const failure = error ? classifyRpcError(error) : undefined
  const unexplained = !failure || (failure instanceof RpcEndpointError && failure.fault === 'refused')
  if (response.status >= 500 && unexplained) throw new RpcEndpointError('down')
  if (failure) throw failure
  if (!response.ok) throw new RpcEndpointError('refused', `HTTP ${response.status}`)
  if (result === undefined) throw new RpcEndpointError('bad-answer')
  return result
}

/** Reads a body, and gives up as soon as it is longer than `maxLength`. */
export async function readText(response: Response, maxLength: number): Promise<string> {
  const reader = response.body?.getReader()
  const decoder = new TextDecoder()
  let text = ''
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    text += decoder.decode(chunk.value, { stream: true })
    if (text.length > maxLength) {
      await reader?.cancel()
      throw new RpcEndpointError('bad-answer')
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
