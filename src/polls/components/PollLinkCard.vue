<script setup lang="ts">
import { computed } from 'vue'
import { readLink, shortPath, type PollLink, type PollRef } from '../protocol/link.ts'
import PollCard from './PollCard.vue'

const props = defineProps<{ code: string }>()
const link = computed((): PollLink | PollRef | undefined => {
  try {
    return readLink(props.code)
  } catch {
    return undefined
  }
})
</script>

<template>
  <PollCard v-if="link && 'poll' in link" :link="link" unchecked />
  <RouterLink v-else-if="link" :to="shortPath(link)" class="button small">Open the poll</RouterLink>
  <p v-else class="small">This link to a poll is damaged.</p>
</template>
