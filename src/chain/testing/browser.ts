import { EventEmitter } from 'node:events'
import { randomUUID } from 'node:crypto'
import { createPinia, disposePinia, setActivePinia, type Pinia } from 'pinia'
import { onTestFinished, vi } from 'vitest'
import { TestWallet, type WalletOptions } from '../../../e2e/wallet/test-wallet.ts'
import { useWallet } from '../wallet/store.ts'

const ORIGIN = 'http://localhost'

/** The little of a browser that the stores touch, for one test. */
export function openBrowser() {
  const window = Object.assign(new EventTarget(), { ethereum: undefined as unknown })
  const stored = new Map<string, string>()
  vi.stubGlobal('window', window)
  vi.stubGlobal('localStorage', {
    getItem: (key: string) => stored.get(key) ?? null,
    setItem: (key: string, value: string) => stored.set(key, value),
    removeItem: (key: string) => stored.delete(key),
    key: (index: number) => [...stored.keys()][index],
    get length() {
      return stored.size
    },
  })
  let pinia: Pinia | undefined
  onTestFinished(() => {
    if (pinia) disposePinia(pinia)
    vi.unstubAllGlobals()
  })

  return {
    stored,
    install(options: WalletOptions & { icon?: string }) {
      const events = new EventEmitter()
      const extension = new TestWallet(options, async (method, params) => {
        const value = params(ORIGIN)
        events.emit(method.replace('metamask_', ''), value.chainId ?? value)
      })
      const provider = Object.assign(events, {
        request: ({ method, params }) => extension.handle(ORIGIN, method, params),
      })
      const { name = 'First', icon } = options
      const detail = { provider, info: { uuid: randomUUID(), rdns: name.toLowerCase(), name, icon } }
      const announce = () => window.dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail }))
      window.ethereum = provider
      if (!options.legacyOnly) {
        window.addEventListener('eip6963:requestProvider', announce)
        announce()
      }
      return extension
    },
    /** Loads the page, or reloads it: the stores start afresh. */
    load() {
      if (pinia) disposePinia(pinia)
      pinia = createPinia()
      setActivePinia(pinia)
      const wallet = useWallet()
      wallet.start()
      return wallet
    },
  }
}
