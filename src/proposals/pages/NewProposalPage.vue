<script setup lang="ts">
import EmptyState from '../../ui/components/EmptyState.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useTitle } from '../../ui/composables/useTitle.ts'
import ProposalForm from '../components/ProposalForm.vue'
import SpaceLink from '../components/SpaceLink.vue'
import UnofficialNotice from '../components/UnofficialNotice.vue'
import { readGovernor } from '../governor/governor.ts'
import { parseGovernorRef } from '../protocol/link.ts'

const props = defineProps<{ chainId: string; governor: string }>()
const found = useLoaded(
  () => [props.chainId, props.governor] as const,
  async (link) => {
    const { chainId, governor } = parseGovernorRef(...link)
    return readGovernor(chainId, governor)
  },
)
useTitle(() => 'New proposal')
</script>

<template>
  <div v-if="found.value" class="narrow stack">
    <SpaceLink :token="found.value.token" />
    <h1>New proposal</h1>
    <UnofficialNotice :governor="found.value" />
    <ProposalForm :governor="found.value" />
  </div>
  <EmptyState v-else-if="found.error" page icon="alert" title="No proposal can be made here">
    {{ found.error }}
    <template #action><button class="button" @click="found.reload">Try again</button></template>
  </EmptyState>
  <EmptyState v-else page loading title="Reading the voting contract" />
</template>
