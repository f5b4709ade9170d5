<script setup lang="ts">
import { chainName } from '../../chain/chains.ts'
import type { TokenRef } from '../../chain/token/known-tokens.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import { useToken } from '../../ui/composables/useToken.ts'
import UserText from '../../ui/components/UserText.vue'
import { places } from '../../ui/places.ts'
import { spacePath } from '../paths.ts'

const props = defineProps<{ space: TokenRef }>()
const token = useToken(
  () => props.space.chainId,
  () => props.space.address,
)
</script>

<template>
  <RouterLink :to="spacePath(space)" class="card stack tight" data-testid="space-card">
    <span v-if="token.value" class="row spread nowrap">
      <strong><UserText :text="token.value.name" /></strong>
      <span class="badge accent"><UserText :text="token.value.symbol" /></span>
    </span>
    <span v-else class="muted">{{ token.error ? 'Cannot be read at the moment' : 'Loading…' }}</span>
    <component :is="places.spaceSummary" :space="space" />
    <span class="row spread small">
      <AddressLabel v-bind="space" plain contract />
      <span class="muted">{{ chainName(space.chainId) }}</span>
    </span>
  </RouterLink>
</template>

<style scoped>
a {
  height: 100%;
}
</style>
