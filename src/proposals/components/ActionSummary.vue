<script setup lang="ts">
import { computed } from 'vue'
import { displayAddress } from '../../chain/address.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import UserText from '../../ui/components/UserText.vue'
import { decodeMove } from '../rules/governor-actions.ts'
import { describeAction } from '../rules/describe-action.ts'
import type { Action } from '../protocol/content.ts'
import { useProposals, type Governor } from '../store.ts'
import { currencyOf } from '../wording.ts'

/** `earlier` are the actions before it in its proposal, and `signature` the function that its author says it calls. */
const props = defineProps<{ action: Action; governor: Governor; earlier?: Action[]; signature?: string }>()
const proposals = useProposals()
const called = computed(() => props.action.data !== '0x')

const target = useLoaded(
  () => (called.value ? ([props.governor.chainId, props.action.target] as const) : undefined),
  (contract) => proposals.readActionTarget(...contract),
)
const words = computed(() =>
  describeAction(props.action, {
    currency: currencyOf(props.governor.chainId),
    ownToken: props.governor.token.address,
    token: target.value?.token,
    governor: props.governor,
    signature: props.signature,
  }),
)
/** The successor's address is named only if a contract will be there. */
const successor = computed(() => {
  const { move } = props.governor
  return move?.done || props.earlier?.some(decodeMove) ? move?.successor : undefined
})
</script>

<template>
  <div class="stack tight" data-testid="action" :data-decoded="target.loading ? undefined : words.decoded">
    <p v-if="target.loading" class="row muted"><span class="spinner" />Reading the contract that it calls</p>
    <strong v-else dir="ltr">{{ words.sentence }}</strong>
    <dl class="parties small">
      <template v-for="[role, address] in words.parties" :key="role">
        <dt class="muted">{{ role }}</dt>
        <dd>
          <span class="mono" dir="ltr">{{ displayAddress(address) }}</span>
          <span v-if="address === governor.address" class="muted"> (this treasury)</span>
          <span v-else-if="address === successor" class="muted"> (the version 2 treasury)</span>
        </dd>
      </template>
      <template v-for="([name, value], index) in words.details" :key="index">
        <dt class="muted name">{{ name }}</dt>
        <dd><UserText :text="value" /></dd>
      </template>
    </dl>
    <template v-if="!target.loading">
      <NoticeBox v-for="warning in words.warnings" :key="warning" tone="warn">{{ warning }}</NoticeBox>
      <NoticeBox v-if="target.value?.empty" tone="warn">There is no contract at this address today.</NoticeBox>
      <p v-if="target.error" class="small">
        {{ target.error }} <button type="button" class="link" @click="target.reload">Try again</button>
      </p>
    </template>
    <details v-if="called">
      <summary class="small muted">Call data</summary>
      <p class="mono small" dir="ltr">{{ action.data }}</p>
    </details>
  </div>
</template>

<style scoped>
.parties {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr);
  gap: var(--space-1) var(--space-3);
}
dt {
  overflow-wrap: normal;
}
.name {
  max-width: 9rem;
  overflow-wrap: anywhere;
}
</style>
