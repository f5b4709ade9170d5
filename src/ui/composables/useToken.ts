import type { Token } from '../../chain/token/token.ts'
import { useLoaded, type Loaded } from './useLoaded.ts'

/** A token's name, symbol and decimals. A read that fails is tried again while the component lives. */
export function useToken(chainId: () => number, address: () => string | undefined): Loaded<Token> {
  return useLoaded(
    () => {
      const current = address()
      return current ? ([chainId(), current] as const) : undefined
    },
    async (key) => (await import('../../chain/token/token.ts')).readToken(...key),
    { retryMs: 8000 },
  )
}
