<script setup lang="ts">
import { useResizeObserver } from '@vueuse/core'
import { computed, shallowRef, useTemplateRef } from 'vue'
import { parseAddress } from '../../chain/address.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'
import ChatThread from '../components/ChatThread.vue'
import ChatWelcome from '../components/ChatWelcome.vue'
import ConversationList from '../components/ConversationList.vue'
import { isGroupId } from '../protocol/note.ts'
import { useChat } from '../store.ts'

const props = defineProps<{ address?: string }>()
const chat = useChat()
useTitle(() => 'Chat')

const target = computed((): { peer?: string; problem?: string } => {
  if (props.address && isGroupId(props.address)) {
    const isKnown = !!chat.conversation(props.address)?.roster
    return isKnown
      ? { peer: props.address }
      : { problem: 'This browser does not know this group. An admin can invite you.' }
  }
  try {
    const peer = props.address && parseAddress(props.address)
    const own = peer && peer === chat.account
    return own ? { problem: 'This is your own address. Give its link to someone else.' } : { peer }
  } catch (error) {
    return { problem: (error as Error).message }
  }
})

// The panes fill the screen below whatever notices the shell is showing.
const panes = useTemplateRef('panes')
const top = shallowRef(88)
useResizeObserver(
  () => panes.value?.parentElement,
  () => requestAnimationFrame(() => (top.value = panes.value?.offsetTop ?? top.value)),
)
</script>

<template>
  <div
    v-if="chat.account && chat.state !== 'off'"
    ref="panes"
    :key="chat.account"
    class="panes card"
    :class="{ open: address }"
    :style="{ '--top': `${top}px` }"
  >
    <h1 class="visually-hidden">Chat</h1>
    <ConversationList class="side" :current="target.peer" />
    <ChatThread v-if="target.peer" :key="target.peer" :peer="target.peer" />
    <div v-else class="blank">
      <EmptyState v-if="target.problem" icon="alert" title="There is nobody to write to here">
        {{ target.problem }}
        <template #action><RouterLink to="/chat" class="button">Back to chats</RouterLink></template>
      </EmptyState>
      <EmptyState v-else icon="lock" title="Choose a conversation">
        Messages are encrypted, so only those in a conversation can read them.
      </EmptyState>
    </div>
  </div>
  <ChatWelcome v-else :peer="target.peer" />
</template>

<style scoped>
.panes {
  display: grid;
  grid-template: minmax(0, 1fr) / 21rem minmax(0, 1fr);
  height: calc(100dvh - var(--top) - var(--space-5));
  min-height: 22rem;
  padding: 0;
  overflow: hidden;
}
.side {
  border-inline-end: 1px solid var(--border);
}
.blank {
  display: grid;
  place-content: center;
}
@media (max-width: 859px) {
  .panes {
    grid-template-columns: minmax(0, 1fr);
    height: calc(100dvh - var(--top) - 64px - env(safe-area-inset-bottom));
  }
  .side {
    border: 0;
  }
  .open .side,
  .panes:not(.open) .blank {
    display: none;
  }
}
</style>
