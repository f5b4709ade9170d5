/**
 * Announces one EIP-6963 wallet for each of anvil's unlocked `accounts`.
 * The browser gets this function as text, so it may use nothing from outside its body.
 */
export function announceWallets({ accounts, chainId }: { accounts: string[]; chainId: number }): void {
  type Listener = (value: unknown) => void
  const failure = (code: number, message: string, data?: unknown): Error =>
    Object.assign(new Error(message), { code, data })

  async function forward(method: string, params: unknown[]): Promise<unknown> {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params })
    const response = await fetch('./demo/rpc', { method: 'POST', body }).catch(() => undefined)
    if (!response?.ok) throw failure(4900, (await response?.text()) ?? 'The local network is not running.')
    const { result, error } = await response.json()
    if (error) throw failure(error.code, error.message, error.data)
    return result
  }

  accounts.forEach((account, index) => {
    const number = index + 1
    const rdns = `local.hustings.demo${number}`
    const listeners = new Map<string, Set<Listener>>()
    let connected = false
    try {
      connected = localStorage.getItem(rdns) === 'connected'
    } catch {
      // Without storage the wallet works, and forgets on reload.
    }

    function setConnected(now: boolean): void {
      if (now === connected) return
      connected = now
      try {
        localStorage.setItem(rdns, now ? 'connected' : '')
      } catch {
        // As above.
      }
      for (const listener of listeners.get('accountsChanged') ?? []) listener(now ? [account] : [])
    }

    function assertOwn(address: unknown): void {
      if (connected && String(address).toLowerCase() === account.toLowerCase()) return
      throw failure(4100, `Demo account ${number} is not connected as ${String(address)}.`)
    }

    const provider = {
      async request({ method, params = [] }: { method: string; params?: unknown[] }): Promise<unknown> {
        const [first, second] = Array.isArray(params) ? params : []
        switch (method) {
          case 'eth_requestAccounts':
            setConnected(true)
            return [account]
          case 'eth_accounts':
            return connected ? [account] : []
          case 'wallet_revokePermissions':
            setConnected(false)
            return null
          case 'eth_chainId':
            return `0x${chainId.toString(16)}`
          case 'wallet_switchEthereumChain':
          case 'wallet_addEthereumChain':
            if (Number(Object(first).chainId) === chainId) return null
            throw failure(
              method === 'wallet_addEthereumChain' ? 4200 : 4902,
              'A demo account has only the local chain.',
            )
          case 'wallet_watchAsset':
            return true
          case 'eth_signTypedData_v4':
            assertOwn(first)
            return forward(method, [first, typeof second === 'string' ? JSON.parse(second) : second])
          case 'personal_sign':
            assertOwn(second)
            return forward(method, params)
          case 'eth_sendTransaction':
            assertOwn(Object(first).from ?? account)
            return forward(method, [{ ...Object(first), from: account }])
          default:
            if (/^(eth|net)_(?!sign|send)/.test(method)) return forward(method, params)
            throw failure(4200, `A demo account does not support ${method}.`)
        }
      },
      on(event: string, listener: Listener): unknown {
        listeners.set(event, (listeners.get(event) ?? new Set<Listener>()).add(listener))
        return provider
      },
      removeListener(event: string, listener: Listener): unknown {
        listeners.get(event)?.delete(listener)
        return provider
      },
    }

    const svg =
      `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 96 96"><rect width="96" height="96" rx="22" ` +
      `fill="hsl(${170 + index * 75} 55% 34%)"/><text x="48" y="67" fill="#fff" font-family="sans-serif" ` +
      `font-size="54" font-weight="700" text-anchor="middle">${number}</text></svg>`
    const icon = `data:image/svg+xml,${encodeURIComponent(svg)}`
    const info = { uuid: crypto.randomUUID(), name: `Demo account ${number}`, icon, rdns }
    const detail = Object.freeze({ info, provider })
    const announce = (): void => void window.dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail }))
    window.addEventListener('eip6963:requestProvider', announce)
    announce()
  })
}
