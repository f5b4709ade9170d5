<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import type { ContactStatus } from '../rules/conversation.ts'
import { useChat } from '../store.ts'
import { excerpt, search } from '../wording.ts'
import ConversationRow from './ConversationRow.vue'
import InviteButton from './InviteButton.vue'
import NewChatDialog from './NewChatDialog.vue'

const props = defineProps<{ current?: string }>()
const chat = useChat()
const turnOn = useAction(chat.turnOn)
const query = shallowRef('')
const starting = shallowRef(false)
const shelf = shallowRef<ContactStatus>('accepted')
const step = 50
const limit = shallowRef(step)

const shelves = computed(() => Object.groupBy(chat.conversations, ({ status }) => status))
const names = { accepted: 'Chats', request: 'Requests', blocked: 'Blocked' }
const emptyWords = {
  accepted: ['No chats yet', 'Start one with an address, or share your invite link.'],
  request: ['No requests', 'Messages from people you have not written to wait here.'],
  blocked: ['Nobody is blocked', ''],
} as const
watch(
  () => chat.conversations.find(({ peer }) => peer === props.current)?.status,
  (status) => (shelf.value = status ?? shelf.value),
  { immediate: true },
)

const rows = computed(() => {
  const needle = query.value.trim().toLowerCase()
  const named = needle ? chat.conversations.filter(({ peer }) => peer.includes(needle)) : shelves.value[shelf.value]
  const quotable = new Map(chat.conversations.filter((one) => chat.mayQuote(one)).map((one) => [one.peer, one]))
  const heads = (named ?? []).map(({ peer, messages, unread, status }) => {
    const last = messages.at(-1)
    const draft = peer !== props.current && chat.drafts[peer]
    const prefix = draft ? 'Draft: ' : last && last.sender !== peer ? 'You: ' : ''
    const preview = !last ? '' : quotable.has(peer) ? excerpt(last) : 'Open to read'
    const text = draft ? excerpt({ text: draft, deleted: false }) : preview
    return { peer, prefix, text, time: last?.clock, unread: status === 'blocked' ? 0 : unread.length, at: undefined }
  })
  const hits = needle ? search([...quotable.values()], needle, limit.value + 1) : []
  return [
    ...heads,
    ...hits.map(({ peer, message, context }) => ({ peer, text: context, time: message.clock, at: message.id })),
  ]
})
</script>

<template>
  <section class="pane" aria-label="Conversations">
    <div class="stack tight head">
      <div class="row">
        <button type="button" class="button small primary grow" @click="starting = true">
          <AppIcon name="plus" />New chat
        </button>
        <InviteButton class="small grow">Invite</InviteButton>
      </div>
      <NoticeBox v-if="chat.state === 'revoked' && !current" tone="warn">
        This browser’s key has been revoked, so it gets no new messages.
        <button type="button" class="link" :disabled="turnOn.busy" @click="turnOn.run()">Turn on chat again</button>
        {{ turnOn.error }}
      </NoticeBox>
      <input v-model="query" type="search" aria-label="Search messages" placeholder="Search messages" />
      <div v-if="!query.trim()" class="tabs small" role="group" aria-label="Show">
        <template v-for="(name, key) in names" :key="key">
          <button
            v-if="key !== 'blocked' || shelves.blocked || shelf === key"
            type="button"
            :aria-pressed="shelf === key"
            @click="shelf = key"
          >
            {{ name }}
            <template v-if="key === 'request' && shelves.request">
              ({{ shelves.request.length.toLocaleString() }})
            </template>
          </button>
        </template>
      </div>
    </div>
    <div class="rows">
      <ul v-if="rows.length > 0">
        <li v-for="row in rows.slice(0, limit)" :key="row.at ?? row.peer">
          <ConversationRow v-bind="row" :class="{ current: !row.at && row.peer === current }" />
        </li>
        <li v-if="rows.length > limit" class="head">
          <button type="button" class="link" @click="limit += step">Show more</button>
        </li>
      </ul>
      <EmptyState v-else-if="query.trim()" title="Nothing found" />
      <EmptyState v-else :title="emptyWords[shelf][0]">{{ emptyWords[shelf][1] }}</EmptyState>
    </div>
    <NewChatDialog v-if="starting" @close="starting = false" />
  </section>
</template>

<style scoped>
.pane {
  display: grid;
  grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
}
.head {
  padding: var(--space-3);
}
.tabs > * {
  padding-inline: var(--space-3);
}
.rows {
  position: relative;
  overflow-y: auto;
  border-top: 1px solid var(--border);
}
ul {
  margin: 0;
  padding: 0;
  list-style: none;
}
</style>
