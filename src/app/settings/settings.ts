import { defineStore } from 'pinia'
import { computed, shallowRef } from 'vue'
import { setChains, type Chain } from '../../chain/chains.ts'
import { secretDisk } from '../../storage/instances.ts'
import type { Network } from '../../waku/types.ts'
import { loadConfig } from '../../config/parse.ts'
import { setSiteConfig } from '../../config/site.ts'
import type { Config } from '../../config/schema.ts'

/** What the user has put in place of `config.json`. Only the Network page writes it: a link never can. */
export interface Overrides {
  version: 1
  waku?: Partial<Network>
  /** By chain id. */
  rpcs?: Record<number, string[]>
}

const key = 'settings/network'

export const useSettings = defineStore('settings', () => {
  const config = shallowRef<Config>()
  const overrides = shallowRef<Overrides>({ version: 1 })
  const network = computed((): Network => ({ ...config.value!.waku, ...overrides.value.waku }))
  const chains = computed((): Chain[] =>
    config.value!.chains.map((chain) => ({ ...chain, rpcs: overrides.value.rpcs?.[chain.id] ?? chain.rpcs })),
  )

  async function load(): Promise<Config> {
    // On a path gateway another site could plant an RPC on the shared disk.
    const [site, saved] = await Promise.all([loadConfig(), secretDisk.get<Overrides>(key)])
    config.value = site
    setSiteConfig(site)
    overrides.value = saved ?? overrides.value
    setChains(chains.value)
    return site
  }

  /** Resolves to whether the change will outlive this tab. */
  async function change(changes: Omit<Overrides, 'version'>): Promise<boolean> {
    overrides.value = { ...overrides.value, ...changes }
    setChains(chains.value)
    return secretDisk.put(key, overrides.value)
  }

  /** For what the light node takes only at its start. */
  async function restartWith(changes: Omit<Overrides, 'version'>): Promise<void> {
    const { waku, rpcs } = overrides.value
    // Defaults need no storage, so the way back to them is always open.
    if ((await change(changes)) || !changes.waku) return location.reload()
    await change({ waku, rpcs })
    throw new Error('This setting needs a reload, and this browser cannot keep it over one here.')
  }

  return { config, overrides, network, chains, load, change, restartWith }
})
