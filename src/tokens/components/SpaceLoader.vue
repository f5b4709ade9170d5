<script setup lang="ts">
import EmptyState from '../../ui/components/EmptyState.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useTitle } from '../../ui/composables/useTitle.ts'
import { useTokens } from '../store.ts'

/** Gives its slot the token that a link names. The props are the link's own text. */
const props = defineProps<{ chainId: string; address: string; title?: string }>()
const tokens = useTokens()
const token = useLoaded(
  () => [props.chainId, props.address] as const,
  (parts) => tokens.openSpace(...parts),
)
useTitle(() => [props.title, token.value?.name ?? 'Space'].filter(Boolean).join(' · '))
</script>

<template>
  <slot v-if="token.value" :token="token.value" />
  <EmptyState v-else-if="token.error" page icon="alert" title="This space cannot be opened">
    {{ token.error }}
    <template #action>
      <div class="row">
        <button type="button" class="button" @click="token.reload">Try again</button>
        <RouterLink to="/spaces" class="button">All spaces</RouterLink>
      </div>
    </template>
  </EmptyState>
  <EmptyState v-else page loading title="Opening the space" />
</template>
