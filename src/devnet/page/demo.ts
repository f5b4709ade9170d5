import type { IncomingMessage } from 'node:http'
import { getAddress, isAddress, ZeroAddress } from 'ethers'
import { chainId } from '../chain.ts'
import { HttpError, readJson } from '../http.ts'
import { callRpc, postRpc } from '../rpc/call.ts'
import { showStrip } from './demo-strip.ts'
import { announceWallets } from './demo-wallets.ts'

export interface Demo {
  chainUrl: string
  token: string
  fund(address: string): Promise<void>
}

/** Puts the script ahead of the app's own, so that the wallets are there when it looks. */
export function injectDemo(html: string): string {
  return html.replace(/<script\b|<\/head>|$/i, (found) => `<script src="./demo.js"></script>${found}`)
}

/** The text of `demo.js`: two self-contained functions, each called with its settings. */
export async function demoScript({ chainUrl, token }: Demo): Promise<string> {
  const accounts = (await callRpc<string[]>(chainUrl, 'eth_accounts')).slice(0, 3)
  const call = <Settings>(run: (settings: Settings) => void, settings: Settings): string =>
    `;(${run.toString()})(${JSON.stringify(settings)})\n`
  return call(announceWallets, { accounts, chainId }) + call(showStrip, { token })
}

/** The faucet, and the demo wallets' way to the chain. Both are on the page's origin, which any CSP allows. */
export async function answerDemoPost(demo: Demo, path: string, request: IncomingMessage): Promise<string> {
  const { host = '', origin } = request.headers
  if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/.test(host) || origin !== `http://${host}`) {
    throw new HttpError(403, 'Only the local page may ask for this.')
  }
  const chainIsOff = (): never => {
    throw new HttpError(502, 'The local chain does not answer. At the prompt, type: service chain on')
  }
  if (path === '/demo/rpc') {
    const call = await readJson(request, 16 * 2 ** 20)
    return JSON.stringify(await postRpc(demo.chainUrl, call).catch(chainIsOff))
  }
  if (path !== '/demo/faucet') throw new HttpError(404, 'There is nothing to post to here.')

  const address: unknown = Object(await readJson(request, 1024)).address
  if (typeof address !== 'string' || !/^0x[0-9a-f]{40}$/i.test(address)) {
    throw new HttpError(400, 'That is not an address. An address is 0x and 40 hexadecimal digits.')
  }
  if (!isAddress(address)) throw new HttpError(400, 'That address has a typing error: its checksum is wrong.')
  if (address === ZeroAddress) throw new HttpError(400, 'The zero address cannot hold tokens.')
  await callRpc(demo.chainUrl, 'eth_chainId').catch(chainIsOff)
  await demo.fund(getAddress(address))
  return JSON.stringify({ address: getAddress(address) })
}
