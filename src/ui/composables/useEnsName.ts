import { findChain, listChains } from '../../chain/chains.ts'
import { useLoaded, type Loaded } from './useLoaded.ts'

/** The ENS name of an address on the given chain, or with none given, on the first chain that has ENS. */
export function useEnsName(address: () => string, chainId: () => number | undefined): Loaded<string | undefined> {
  return useLoaded(
    () => {
      const id = chainId()
      const chain = id === undefined ? listChains().find(({ ens }) => ens) : findChain(id)
      return chain?.ens ? ([chain.id, address()] as const) : undefined
    },
    async (key) => (await import('../../chain/ens/resolve.ts')).lookupName(...key),
  )
}
