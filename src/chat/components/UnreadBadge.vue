<script setup lang="ts">
import { computed } from 'vue'
import { useChat } from '../store.ts'

const chat = useChat()
/** A request counts once, however much its sender has written. */
const count = computed(() =>
  chat.conversations.reduce(
    (sum, { status, unread }) => sum + { accepted: unread.length, request: 1, blocked: 0 }[status],
    0,
  ),
)
</script>

<template>
  <span v-if="count > 0" class="badge accent" data-testid="unread">
    {{ count > 99 ? `${(99).toLocaleString()}+` : count.toLocaleString() }}
    <span class="visually-hidden">unread</span>
  </span>
</template>

<style scoped>
.badge {
  padding: 0 7px;
}
</style>
