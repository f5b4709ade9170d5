<script setup lang="ts">
import { defineAsyncComponent } from 'vue'
import { listChains } from '../../chain/chains.ts'
import type { FoundSpaces } from '../../tokens/exports/page.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'

// A site that names no directory loads no more than this.
const SiteDirectory = defineAsyncComponent(() => import('./SiteDirectory.vue'))

const emit = defineEmits<{ found: [FoundSpaces] }>()
const governors = listChains()
  .filter(({ directory }) => directory)
  .map(({ id, directory }) =>
    useLoaded(
      () => directory,
      async (address) => (await import('../../proposals/exports/page.ts')).readGovernor(id, address),
      { retryMs: 8000 },
    ),
  )
const found: FoundSpaces[] = []

function report(index: number, spaces: FoundSpaces): void {
  found[index] = spaces
  emit('found', { featured: found.flatMap(({ featured }) => featured), listed: found.flatMap(({ listed }) => listed) })
}
</script>

<template>
  <template v-for="(governor, index) in governors" :key="index">
    <SiteDirectory v-if="governor.value" :governor="governor.value" @found="report(index, $event)" />
    <NoticeBox v-else-if="governor.error" tone="warn">The directory cannot be read. {{ governor.error }}</NoticeBox>
  </template>
</template>
