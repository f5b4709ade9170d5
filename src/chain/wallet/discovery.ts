import { createStore } from 'mipd'
import { fieldsOf } from '../rpc/parse.ts'

/** The part of EIP-1193 that the page uses. */
export interface Provider {
  request(request: { method: string; params?: unknown }): Promise<unknown>
  on?(event: string, listener: (value: unknown) => void): unknown
  removeListener?(event: string, listener: (value: unknown) => void): unknown
}

export interface WalletInfo {
  /** The same after a reload. */
  id: string
  name: string
  /** Always a `data:` image, so that showing it contacts nobody. */
  icon?: string
}

export interface FoundWallet {
  info: WalletInfo
  provider: Provider
}

/** Reports the browser's wallets, now and whenever one more announces itself. Returns a function that stops. */
export function watchWallets(report: (wallets: FoundWallet[]) => void): () => void {
  const store = createStore()
  function update(): void {
    const wallets: FoundWallet[] = []
    for (const { info, provider } of store.getProviders()) {
      const { rdns, uuid, name, icon } = fieldsOf(info)
      if (!isProvider(provider) || typeof name !== 'string') continue
      const id = typeof rdns === 'string' && !wallets.some((wallet) => wallet.info.id === rdns) ? rdns : String(uuid)
      const image = typeof icon === 'string' && icon.trim().startsWith('data:image/') ? icon.trim() : undefined
      wallets.push({ info: { id, name: name.slice(0, 64), icon: image }, provider })
    }
    const injected = fieldsOf(window).ethereum
    if (wallets.length === 0 && isProvider(injected)) {
      wallets.push({ info: { id: 'window.ethereum', name: 'Browser wallet' }, provider: injected })
    }
    report(wallets)
  }
  const unsubscribe = store.subscribe(update, { emitImmediately: true })
  window.addEventListener('ethereum#initialized', update)
  return () => {
    unsubscribe()
    store.destroy()
    window.removeEventListener('ethereum#initialized', update)
  }
}

function isProvider(value: unknown): value is Provider {
  return typeof fieldsOf(value).request === 'function'
}
