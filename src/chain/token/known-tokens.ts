import { defineStore } from 'pinia'
import { computed, shallowRef } from 'vue'
import { disk } from '../../storage/instances.ts'
import { listChains } from '../chains.ts'

export interface TokenRef {
  chainId: number
  address: string
}

const keyOf = ({ chainId, address }: TokenRef): string => `token/${chainId}/${address}`

/** The tokens that `config.json` features, and those that this user has made or added. */
export const useKnownTokens = defineStore('known-tokens', () => {
  const added = shallowRef<TokenRef[]>([])
  const featured = listChains().flatMap(({ id, tokens = [] }) => tokens.map((address) => ({ chainId: id, address })))
  const tokens = computed(() => [...new Map([...featured, ...added.value].map((one) => [keyOf(one), one])).values()])

  async function load(): Promise<void> {
    added.value = (await disk.list<TokenRef>('token/')).map(([, token]) => token)
  }

  async function add({ chainId, address }: TokenRef): Promise<void> {
    await disk.put(keyOf({ chainId, address }), { chainId, address })
    await load()
  }

  async function remove(token: TokenRef): Promise<void> {
    await disk.remove([keyOf(token)])
    await load()
  }

  void load()
  return { tokens, added, add, remove }
})
