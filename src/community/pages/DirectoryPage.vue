<script setup lang="ts">
import { parseGovernorRef, readGovernor } from '../../proposals/exports/page.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import FactoryGate from '../../ui/components/FactoryGate.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import { useTitle } from '../../ui/composables/useTitle.ts'
import DirectoryBody from '../components/DirectoryBody.vue'

const props = defineProps<{ chainId: string; governor: string }>()
const owner = useLoaded(
  () => props,
  async (link) => {
    const ref = parseGovernorRef(link.chainId, link.governor)
    return readGovernor(ref.chainId, ref.governor)
  },
  { retryMs: 8000 },
)
useTitle(() => 'Directory')
</script>

<template>
  <div v-if="owner.value" class="stack">
    <h1>Directory</h1>
    <FactoryGate :chain-id="owner.value.chainId" only="registry"><DirectoryBody :governor="owner.value" /></FactoryGate>
  </div>
  <EmptyState v-else-if="owner.error" page icon="alert" title="This directory cannot be opened">{{
    owner.error
  }}</EmptyState>
  <EmptyState v-else page loading title="Opening the directory" />
</template>
