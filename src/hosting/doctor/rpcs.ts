import type { Chain } from '../../chain/chains.ts'
import { rpcAt } from '../../chain/rpc/client.ts'
import { parseCount } from '../../chain/rpc/parse.ts'
import { counted } from '../../ui/format/text.ts'
import { formatSpan } from '../../ui/format/time.ts'
import { measureStateDepth } from './old-state.ts'
import type { Check, Section } from './report.ts'
import { checkTls } from './tls.ts'

const timeoutMs = 15_000
/** Long enough for a poll of two weeks, and for a recount afterwards. */
const wantedDepthMs = 30 * 86_400_000

const reasonOf = (error: unknown): string => (error instanceof Error ? error.message : String(error)).replace(/\.$/, '')

async function checkChainId(url: string, chain: Chain): Promise<Check> {
  const name = 'chain id'
  try {
    const id = parseCount(await rpcAt(url).request('eth_chainId', []))
    if (id === chain.id) return { name, result: 'ok', detail: String(id) }
    const remedy = `Use an RPC of ${chain.name}, or correct the chain's id.`
    return { name, result: 'FAILED', detail: `It is on chain ${id}, not ${chain.id}.`, remedy }
  } catch (error) {
    const remedy = 'Check the URL and its API key, or take it out of the list.'
    return { name, result: 'FAILED', detail: `No answer: ${reasonOf(error)}.`, remedy }
  }
}

/** Node applies no CORS, so this makes a browser's two requests and applies the browser's rules to the answers. */
async function findCorsProblem(url: string, origin: string): Promise<string | undefined> {
  const ask = async (init: RequestInit): Promise<Response> => {
    const response = await fetch(url, { ...init, signal: AbortSignal.timeout(timeoutMs) })
    await response.body?.cancel()
    return response
  }
  const allowsOrigin = ({ headers }: Response): boolean =>
    ['*', origin].includes(headers.get('access-control-allow-origin') ?? '')

  const preflight = await ask({
    method: 'OPTIONS',
    redirect: 'manual',
    headers: { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': 'content-type' },
  })
  if (!preflight.ok) return `It answers a browser's preflight request with HTTP ${preflight.status}.`
  if (!allowsOrigin(preflight)) return `It does not allow pages of ${origin}.`
  const allowedHeaders = (preflight.headers.get('access-control-allow-headers') ?? '').toLowerCase().split(/\s*,\s*/)
  if (!allowedHeaders.includes('*') && !allowedHeaders.includes('content-type')) {
    return 'It does not allow the Content-Type header.'
  }
  const answer = await ask({
    method: 'POST',
    headers: { origin, 'content-type': 'application/json' },
    body: JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'eth_chainId', params: [] }),
  })
  if (!allowsOrigin(answer)) return `Its answers do not allow pages of ${origin}.`
  return [401, 403].includes(answer.status) ? `It refuses pages of ${origin} with HTTP ${answer.status}.` : undefined
}

async function checkCors(url: string, origin: string): Promise<Check> {
  const problem = await findCorsProblem(url, origin).catch(() => "It did not answer a browser's request.")
  if (!problem) return { name: 'CORS', result: 'ok' }
  const remedy = "Allow the site's origin at the RPC, and name it here with --origin. Or use another RPC."
  return { name: 'CORS', result: 'FAILED', detail: problem, remedy }
}

async function checkOldState(url: string, chain: Chain): Promise<Check> {
  const name = 'old state'
  try {
    const { isWhole, blocks, ms } = await measureStateDepth(rpcAt(url), chain.id)
    if (isWhole) return { name, result: 'ok', detail: 'Back to the first block.' }
    const detail = blocks === 0 ? 'The newest block only.' : `About ${formatSpan(ms)} (${counted(blocks, 'block')}).`
    if (ms >= wantedDepthMs) return { name, result: 'ok', detail }
    const remedy = 'Put an archive RPC before it. Polls on balances read power at the block where they began.'
    return { name, result: 'FAILED', detail, remedy }
  } catch (error) {
    const remedy = 'Run this again. If it stays so, use another RPC.'
    return { name, result: 'FAILED', detail: `It could not be measured: ${reasonOf(error)}.`, remedy }
  }
}

async function checkRpc(url: string, chain: Chain, origin: string): Promise<Check[]> {
  const chainId = await checkChainId(url, chain)
  const rest: Check[] =
    chainId.result === 'ok'
      ? [await checkCors(url, origin), await checkOldState(url, chain)]
      : ['CORS', 'old state'].map((name) => ({ name, result: 'skipped' }))
  return [...checkTls(url), chainId, ...rest]
}

/** Tests each RPC of a chain. The page falls back from one to the next, so one sound archive RPC is enough. */
export async function checkChain(chain: Chain, origin: string): Promise<Section[]> {
  const sections = await Promise.all(
    chain.rpcs.map(async (url) => ({ title: `${chain.name} RPC ${url}`, checks: await checkRpc(url, chain, origin) })),
  )
  if (sections.some(({ checks }) => checks.every(({ result }) => result === 'ok'))) {
    for (const check of sections.flatMap(({ checks }) => checks)) {
      if (check.name !== 'old state' || check.result !== 'FAILED') continue
      check.result = 'warning'
      check.remedy = 'Keep it last, as a spare. Another RPC of this chain has the old state that polls need.'
    }
  }
  return sections
}
