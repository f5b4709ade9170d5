import type { IncomingMessage, ServerResponse } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { FaultHits, type RpcFaults } from '../faults.ts'
import { HttpError, listen, readJson, sendJson } from '../http.ts'
import { createRateLimit } from '../rate-limit.ts'
import type { Running } from '../supervisor.ts'
import { callRpc, postRpc } from './call.ts'
import { distort, distorts, refusal, type Ask, type Call, type Verdict } from './distort.ts'

const longestRequest = 16 * 2 ** 20

const reply = (call: Call | undefined, verdict: Verdict): object => ({
  ...verdict,
  jsonrpc: '2.0',
  id: call?.id ?? null,
})

function isCall(value: unknown): value is Call {
  return typeof value === 'object' && value !== null && 'method' in value && typeof value.method === 'string'
}

/** A JSON-RPC endpoint in front of the chain. It counts calls and carries the faults. */
export class RpcProxy {
  /** Calls received, by method. Each member of a batch counts. */
  readonly calls = new Map<string, number>()
  readonly hits = new FaultHits<keyof RpcFaults>()
  readonly #chainUrl: string
  readonly #wakeChain: () => Promise<void>
  readonly #spend = createRateLimit(1000, Date.now)
  readonly #stalled: (() => void)[] = []
  #faults: RpcFaults = {}

  constructor(chainUrl: string, wakeChain: () => Promise<void>) {
    this.#wakeChain = wakeChain
    this.#chainUrl = chainUrl
  }

  setFaults(faults: RpcFaults): void {
    this.#faults = faults
    if (!faults.stall) for (const resume of this.#stalled.splice(0)) resume()
  }

  start(port: number): Promise<Running> {
    return listen(port, (request, response) => this.#handle(request, response))
  }

  async #handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    response.setHeader('access-control-allow-origin', '*')
    if (request.method === 'OPTIONS') {
      const allowed = { 'access-control-allow-headers': '*', 'access-control-allow-methods': 'POST' }
      return void response.writeHead(204, { ...allowed, 'access-control-max-age': '7200' }).end()
    }
    if (request.method !== 'POST') throw new HttpError(405, 'This is a JSON-RPC endpoint. Use POST.')
    const body = await readJson(request, longestRequest)
    const batch = Array.isArray(body)
    const calls: unknown[] = batch ? body : [body]
    const send = (answer: unknown, status?: number): void => sendJson(response, JSON.stringify(answer), status)
    if (!calls.length || !calls.every(isCall)) return send(reply(undefined, refusal(-32600, 'invalid request')))
    const refuseAll = (verdict: Verdict, status?: number): void =>
      send(batch ? calls.map((call) => reply(call, verdict)) : reply(calls[0], verdict), status)
    for (const { method } of calls) this.calls.set(method, (this.calls.get(method) ?? 0) + 1)

    if (this.#faults.stall) {
      this.hits.add('stall')
      await new Promise<void>((resume) => this.#stalled.push(resume))
    }
    if (this.#faults.latency) await sleep(this.#faults.latency, undefined, { ref: false })
    if (response.destroyed) return
    const faults = this.#faults
    if (!this.#spend(faults['rate-limit'])) {
      this.hits.add('rate-limit')
      return refuseAll(refusal(-32005, 'rate limit exceeded'), 429)
    }
    // As geth does: one error, under the id of the first call.
    if (batch && calls.length > (faults['batch-limit'] ?? Infinity)) {
      return send([reply(calls[0], refusal(-32600, 'batch too large'))])
    }

    let json
    try {
      await this.#wakeChain()
      const distorted = distorts(faults) ? await this.#distortAll(calls, faults) : undefined
      json = JSON.stringify(distorted ? (batch ? distorted : distorted[0]) : await postRpc(this.#chainUrl, body))
    } catch {
      throw new HttpError(502, 'The chain does not answer.')
    }
    if (json.length > (faults['response-limit'] ?? Infinity)) return refuseAll(refusal(-32003, 'response too large'))
    sendJson(response, json)
  }

  async #distortAll(calls: Call[], faults: RpcFaults): Promise<object[]> {
    const ask: Ask = (method, params) =>
      postRpc(this.#chainUrl, { jsonrpc: '2.0', id: 1, method, params }) as Promise<Verdict>
    const head = Number(await callRpc(this.#chainUrl, 'eth_blockNumber'))
    const answers = []
    for (const call of calls) answers.push(reply(call, await distort(call, faults, head, ask, this.hits)))
    return answers
  }
}
