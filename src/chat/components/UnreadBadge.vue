<script setup lang="ts">
import { computed } from 'vue'
import type { Conversation } from '../rules/conversation.ts'
import { unreadMentions } from '../rules/mentions.ts'
import { useChat } from '../store.ts'

const chat = useChat()

/** A request or an invitation counts once, however much its sender has written. Of a muted chat only mentions count. */
function countIn(conversation: Conversation): number {
  const { peer, status, unread, roster } = conversation
  if (status === 'blocked') return 0
  if (status === 'request' || roster?.people.get(chat.account ?? '')?.status === 'invited') return 1
  return (chat.muted[peer] ? unreadMentions(conversation, chat.account) : unread).length
}
const count = computed(() => chat.conversations.reduce((sum, conversation) => sum + countIn(conversation), 0))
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
