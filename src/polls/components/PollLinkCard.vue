<script setup lang="ts">
import { computed } from 'vue'
import { decodeLink } from '../protocol/link.ts'
import PollCard from './PollCard.vue'

const props = defineProps<{ code: string }>()
const link = computed(() => {
  try {
    return decodeLink(props.code)
  } catch {
    return undefined
  }
})
</script>

<template>
  <PollCard v-if="link" :link="link" unchecked />
  <p v-else class="small">This link to a poll is damaged.</p>
</template>
