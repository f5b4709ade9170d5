import { randomUUID } from 'node:crypto'
import type { BrowserContext } from '@playwright/test'
import { inpageBundle } from './bundle.ts'
import type { InpageOptions } from './inpage.ts'
import { TestWallet, type WalletOptions } from './test-wallet.ts'

export type { TestWallet }

const ICON = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 96 96"><rect width="96" height="96" rx="20" fill="#e2761b"/></svg>',
)}`

/** Gives every page that the context loads from now on a wallet, built on MetaMask's in-page provider. */
export async function installWallet(context: BrowserContext, options: WalletOptions): Promise<TestWallet> {
  const uuid = randomUUID()
  const binding = `testWallet_${uuid.replaceAll('-', '')}`
  const name = options.name ?? 'Test Wallet'
  const rdns = `test.wallet.${name.toLowerCase().replace(/[^a-z]/g, '')}`

  const wallet = new TestWallet(options, async (method, params) => {
    const deliveries = context.pages().map((page) => {
      const detail = { jsonrpc: '2.0', method, params: params(new URL(page.url()).origin) }
      return page.evaluate(({ binding, detail }) => dispatchEvent(new CustomEvent(binding, { detail })), {
        binding,
        detail,
      })
    })
    // A page that is closing or loading misses the news, and asks for the state when it starts.
    await Promise.allSettled(deliveries)
  })

  await context.exposeBinding(binding, async ({ frame }, json: string) => {
    const { id, method, params } = JSON.parse(json)
    try {
      return { jsonrpc: '2.0', id, result: await wallet.handle(new URL(frame.url()).origin, method, params) }
    } catch (error) {
      const { code, message, shortMessage } = error as Error & { code?: unknown; shortMessage?: string }
      return {
        jsonrpc: '2.0',
        id,
        error: { code: typeof code === 'number' ? code : -32603, message: shortMessage ?? message },
      }
    }
  })

  const inpage: InpageOptions = { binding, info: options.legacyOnly ? undefined : { uuid, name, icon: ICON, rdns } }
  await context.addInitScript(`if (/^https?:$/.test(location.protocol)) (() => {
${await inpageBundle()}
inpage.inject(${JSON.stringify(inpage)})
})()`)
  return wallet
}
