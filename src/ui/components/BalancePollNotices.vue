<script setup lang="ts">
import { refDebounced } from '@vueuse/core'
import { computed } from 'vue'
import { chainName } from '../../chain/chains.ts'
import { hasPriorVotes } from '../../chain/power/delegated.ts'
import { keepsOldState } from '../../chain/power/old-state.ts'
import type { Token } from '../../chain/token/token.ts'
import { useLoaded } from '../composables/useLoaded.ts'
import { formatSpan } from '../format/time.ts'
import NoticeBox from './NoticeBox.vue'

/** What an author should know before signing a poll that counts the balances of `token`. */
const props = defineProps<{ token: Token; durationMs: number }>()

// The duration shrinks as the clock runs, and rounding keeps that from asking the RPC every second.
const roundedMs = computed(() => {
  const stepMs = props.durationMs > 3_600_000 ? 3_600_000 : 60_000
  return Math.ceil(props.durationMs / stepMs) * stepMs
})
const ageMs = refDebounced(roundedMs, 300)
const oldState = useLoaded(
  () => (ageMs.value > 0 ? ([props.token.chainId, ageMs.value] as const) : undefined),
  (key) => keepsOldState(...key),
  { retryMs: 8000, hasFailed: ({ known }) => !known },
)
const priorVotes = useLoaded(
  () => (props.token.hasCheckpoints ? undefined : ([props.token.chainId, props.token.address] as const)),
  (key) => hasPriorVotes(...key),
)
</script>

<template>
  <NoticeBox v-if="oldState.value?.known === false" tone="warn" data-testid="old-state">
    Whether balances can still be read when this poll closes could not be checked. {{ oldState.value.cause }}
  </NoticeBox>
  <NoticeBox v-else-if="oldState.value?.value === false" tone="warn" data-testid="old-state">
    No RPC for {{ chainName(token.chainId) }} could read balances from {{ formatSpan(ageMs) }} ago, so this poll may
    show unknown power before it closes.
    {{ token.hasCheckpoints ? 'Count delegated votes, which need no old state, or shorten' : 'Shorten' }} the poll. Or
    have this site’s host add an archive RPC: one that you set on the Network page serves only you.
  </NoticeBox>
  <NoticeBox v-if="priorVotes.value" data-testid="prior-votes">
    This token lets holders delegate, but this poll counts balances. A delegate votes only with their own tokens.
  </NoticeBox>
</template>
