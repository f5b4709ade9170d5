<script setup lang="ts">
import { computed, defineAsyncComponent } from 'vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import FactoryGate from '../../ui/components/FactoryGate.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useTitle } from '../../ui/composables/useTitle.ts'
import ProposalForm from '../components/ProposalForm.vue'
import SpaceLink from '../components/SpaceLink.vue'
import UnofficialNotice from '../components/UnofficialNotice.vue'
import VersionNotice from '../components/VersionNotice.vue'
import { parseGovernorRef } from '../protocol/link.ts'
import { useProposals } from '../store.ts'

const MoveForm = defineAsyncComponent(() => import('../components/MoveForm.vue'))

/** With `move`, the proposal is the one that moves a governor of version 1. */
const props = defineProps<{ chainId: string; governor: string; move?: boolean }>()
const proposals = useProposals()
const title = computed(() => (props.move ? 'Move to version 2' : 'New proposal'))
const found = useLoaded(
  () => [props.chainId, props.governor] as const,
  async (link) => {
    const { chainId, governor } = parseGovernorRef(...link)
    return proposals.readGovernor(chainId, governor)
  },
)
useTitle(() => title.value)
</script>

<template>
  <div v-if="found.value" class="narrow stack">
    <SpaceLink :token="found.value.token" />
    <h1>{{ title }}</h1>
    <UnofficialNotice :governor="found.value" />
    <VersionNotice :governor="found.value" />
    <ProposalForm v-if="!move" :governor="found.value" />
    <p v-else-if="found.value.version > 1">This voting contract is of version 2 already.</p>
    <FactoryGate v-else-if="!found.value.move?.done" :chain-id="found.value.chainId">
      <MoveForm :governor="found.value" />
    </FactoryGate>
  </div>
  <EmptyState v-else-if="found.error" page icon="alert" title="No proposal can be made here">
    {{ found.error }}
    <template #action><button class="button" @click="found.reload">Try again</button></template>
  </EmptyState>
  <EmptyState v-else page loading title="Reading the voting contract" />
</template>
