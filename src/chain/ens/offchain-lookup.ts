import { AbiCoder, Interface } from 'ethers/abi'
import { findChain } from '../chains.ts'
import { readText, RevertError, rpcRequest } from '../rpc/client.ts'
import { fieldsOf, parseData } from '../rpc/parse.ts'
import { mayContactGateway } from './gateway-consent.ts'

/** CCIP Read (EIP-3668): a contract reverts with a question for a gateway, and then checks the gateway's answer. */

const abi = new Interface([
  'error OffchainLookup(address sender, string[] urls, bytes callData, bytes4 callback, bytes extraData)',
  'function query((address sender, string[] urls, bytes data)[] requests) view returns (bool[], bytes[])',
])
/** Stands in a list of gateways for "the client may answer this batch itself" (ENSIP-21). */
const localBatchGateway = 'x-batch-gateway:true'
/** The most requests and batches that one name may cause, however they are nested. */
const maxSteps = 12
const maxAnswerBytes = 2 ** 18
const timeoutMs = 10_000

interface GatewayRequest {
  sender: string
  urls: string[]
  data: string
}

interface Lookup extends GatewayRequest {
  callback: string
  extraData: string
}

interface Resolution {
  name: string
  /** Whether the chain itself runs on this machine, as on the local network. */
  isLocal: boolean
  steps: number
}

/** An `eth_call` that follows off-chain lookups, each with the user's consent. `name` is what the user is asked about. */
export async function callWithLookups(
  chainId: number,
  { to, data }: { to: string; data: string },
  name: string,
): Promise<string> {
  const isLocal = findChain(chainId)?.rpcs.every((rpc) => isLoopback(new URL(rpc))) ?? false
  const resolution = { name, isLocal, steps: 0 }
  for (;;) {
    try {
      return await rpcRequest(chainId, 'eth_call', [{ to, data }, 'latest'], parseData)
    } catch (error) {
      const lookup = error instanceof RevertError ? parseLookup(error.data) : undefined
      if (lookup?.sender !== to.toLowerCase()) throw error
      const response = await answerRequest(lookup, resolution)
      data =
        lookup.callback + AbiCoder.defaultAbiCoder().encode(['bytes', 'bytes'], [response, lookup.extraData]).slice(2)
    }
  }
}

/** Gives nothing for any other revert, and for one that is malformed. */
export function parseLookup(revertData: string): Lookup | undefined {
  try {
    const [sender, urls, data, callback, extraData] = abi.decodeErrorResult('OffchainLookup', revertData)
    return { sender: sender.toLowerCase(), urls: [...urls], data, callback, extraData }
  } catch {
    return undefined
  }
}

function parseBatch(data: string): GatewayRequest[] | undefined {
  try {
    const [requests] = abi.decodeFunctionData('query', data)
    return Array.from(requests as GatewayRequest[], ({ sender, urls, data }) => ({ sender, urls: [...urls], data }))
  } catch {
    return undefined
  }
}

async function answerRequest(request: GatewayRequest, resolution: Resolution): Promise<string> {
  // Answering a batch here keeps ENS's own batch gateway out of it, so the user is asked about the real host.
  const batch = request.urls.includes(localBatchGateway) ? parseBatch(request.data) : undefined
  if (!batch) return askGateways(request, resolution)
  countStep(resolution)
  const responses = []
  for (const inner of batch) responses.push(await answerRequest(inner, resolution))
  return abi.encodeFunctionResult('query', [responses.map(() => false), responses])
}

function countStep(resolution: Resolution): void {
  if (++resolution.steps > maxSteps)
    throw new Error(`${resolution.name} needs too many lookups. Enter the address instead.`)
}

async function askGateways({ sender, urls, data }: GatewayRequest, resolution: Resolution): Promise<string> {
  const { name, isLocal } = resolution
  let problem = 'names no gateway that Hustings may contact'
  for (const template of urls) {
    const url = gatewayUrl(template.replaceAll('{sender}', sender.toLowerCase()).replaceAll('{data}', data), isLocal)
    if (!url) continue
    countStep(resolution)
    if (!(await mayContactGateway(name, url.host))) {
      throw new Error(`${name} is kept off-chain, at ${url.host}, which was not contacted. Enter the address instead.`)
    }
    const response = await fetchAnswer(url, template.includes('{data}') ? undefined : JSON.stringify({ sender, data }))
    if (response !== undefined) return response
    problem = `${url.host} gave no answer for it`
  }
  throw new Error(`${name} is kept off-chain, and ${problem}. Check the name, or enter the address.`)
}

/** A name's owner chooses the URL, so it must be a named HTTPS host, and not a way into the user's own machine. */
export function gatewayUrl(text: string, allowLoopback: boolean): URL | undefined {
  const url = URL.parse(text)
  if (!url || url.username || url.password) return undefined
  if (isLoopback(url)) return allowLoopback && /^https?:$/.test(url.protocol) ? url : undefined
  const isPublicName = /\.[a-z][a-z0-9-]*$/.test(url.hostname) && !/\.(local|localhost|internal)$/.test(url.hostname)
  return url.protocol === 'https:' && isPublicName ? url : undefined
}

function isLoopback({ hostname }: URL): boolean {
  return hostname === 'localhost' || hostname === '127.0.0.1'
}

async function fetchAnswer(url: URL, body: string | undefined): Promise<string | undefined> {
  try {
    const response = await fetch(url, {
      ...(body && { method: 'POST', headers: { 'content-type': 'application/json' }, body }),
      // The user agreed to this host and no other.
      redirect: 'error',
      credentials: 'omit',
      referrerPolicy: 'no-referrer',
      signal: AbortSignal.timeout(timeoutMs),
    })
    const text = await readText(response, maxAnswerBytes)
    return response.ok ? parseData(fieldsOf(JSON.parse(text)).data) : undefined
  } catch {
    return undefined
  }
}
