import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { onTestFinished } from 'vitest'
import { setChains, type Chain } from '../chains.ts'

export const CHAIN = 31337

export function useRpcs(rpcs: string[], extra: Partial<Chain> = {}) {
  setChains([{ id: CHAIN, name: 'Testnet', rpcs, currency: { name: 'Ether', symbol: 'ETH', decimals: 18 }, ...extra }])
}

export function account(index: number, prefix = '10') {
  return `0x${prefix}${index.toString(16).padStart(38, '0')}`
}

export interface Call {
  method: string
  params: unknown[]
}
export type Reply = { status?: number; body?: string; result?: unknown; error?: unknown }

export async function forward(url: string, call: Call): Promise<Reply> {
  const body = JSON.stringify({ jsonrpc: '2.0', id: 1, ...call })
  return (await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })).json()
}

let served = 0

/** An RPC on loopback that lasts for one test. Its path is new, so nothing is remembered about its URL. */
export async function scriptedRpc(answer: (call: Call) => Reply | Promise<Reply>) {
  const calls: Call[] = []
  const server = createServer(async (request, response) => {
    const call = JSON.parse(Buffer.concat(await request.toArray()).toString())
    calls.push(call)
    const { status = 200, body, ...reply } = await answer(call)
    response.writeHead(status).end(body ?? JSON.stringify({ jsonrpc: '2.0', id: call.id, ...reply }))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    server.close()
    server.closeAllConnections()
  })
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${served++}`, calls }
}
