<script setup lang="ts">
import { findChain } from '../../chain/chains.ts'
import type { Token } from '../../chain/token/token.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useDirectories } from '../directory-store.ts'
import { useGovernance } from '../governance-store.ts'
import { directoryPath } from '../paths.ts'
import { spaceKey } from '../protocol/board.ts'
import ProposeButton from './ProposeButton.vue'

/** The space's place in the site's directory, and the way to its own. `governor` is its official one. */
const { token } = defineProps<{ token: Token; governor?: string }>()
const [directories, governance] = [useDirectories(), useGovernance()]
const named = findChain(token.chainId)?.directory
const site = named ? { chainId: token.chainId, governor: named } : undefined
const isListed = useLoaded(
  () => site,
  async ({ chainId, governor }) =>
    (await directories.readListings(chainId, governor)).map(spaceKey).includes(spaceKey(token)),
  { retryMs: 8000 },
)
</script>

<template>
  <section v-if="site || governor" class="card stack" aria-label="Directories">
    <h2>Directories</h2>
    <template v-if="site && isListed.value !== undefined">
      <p>
        This space is {{ isListed.value ? 'in' : 'not in' }}
        <RouterLink :to="directoryPath(site.chainId, site.governor)">this site’s directory</RouterLink>.
      </p>
      <ProposeButton
        v-if="!isListed.value"
        :governor="site"
        :propose="() => governance.proposeListing(site!, token, true)"
        >Propose adding it</ProposeButton
      >
    </template>
    <p v-if="governor && governor !== named">
      Its holders can keep
      <RouterLink :to="directoryPath(token.chainId, governor)">a directory of their own</RouterLink>.
    </p>
  </section>
</template>
