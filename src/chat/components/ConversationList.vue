<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'
import { shortAddress } from '../../chain/address.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import type { ContactStatus, Conversation } from '../rules/conversation.ts'
import { unreadMentions } from '../rules/mentions.ts'
import { useChat } from '../store.ts'
import { excerpt, search } from '../wording.ts'
import ConversationRow from './ConversationRow.vue'
import InviteButton from './InviteButton.vue'
import NewChatDialog from './NewChatDialog.vue'
import NewGroupDialog from './NewGroupDialog.vue'
import OwnKeyNotice from './OwnKeyNotice.vue'

const props = defineProps<{ current?: string }>()
const chat = useChat()
const query = shallowRef('')
const starting = shallowRef<'chat' | 'group'>()
const shelf = shallowRef<ContactStatus>('accepted')
const step = 50
const limit = shallowRef(step)

const shelves = computed(() => Object.groupBy(chat.conversations, ({ status }) => status))
const names = { accepted: 'Chats', request: 'Requests', blocked: 'Blocked' }
const emptyWords = {
  accepted: ['No chats yet', 'Start one with an address, or share your invite link.'],
  request: ['No requests', 'Messages and invitations from people you have not written to wait here.'],
  blocked: ['Nobody is blocked', ''],
} as const
watch(
  () => chat.conversations.find(({ peer }) => peer === props.current)?.status,
  (status) => (shelf.value = status ?? shelf.value),
  { immediate: true },
)

/** A stranger chooses a group's name, so it too stays out of the list. */
function nameOf(conversation: Conversation): string | undefined {
  return conversation.roster && (chat.mayQuote(conversation) ? conversation.roster.name : 'Invitation to a group')
}

function previewOf(conversation: Conversation): { prefix?: string; text: string } {
  const { peer, messages, roster } = conversation
  const [last, own] = [messages.at(-1), roster?.people.get(chat.account ?? '')]
  const draft = peer !== props.current && chat.drafts[peer]
  if (own?.status === 'invited') return { text: `${shortAddress(own.invitedBy)} has invited you` }
  if (draft) return { prefix: 'Draft: ', text: excerpt({ text: draft, deleted: false }) }
  if (!last) return { text: '' }
  const prefix = last.sender === chat.account ? 'You: ' : roster && `${shortAddress(last.sender)}: `
  return { prefix, text: chat.mayQuote(conversation) ? excerpt(last) : 'Open to read' }
}

const rows = computed(() => {
  const needle = query.value.trim().toLowerCase()
  const isNamed = (one: Conversation): boolean => (nameOf(one) ?? one.peer).toLowerCase().includes(needle)
  const listed = needle ? chat.conversations.filter(isNamed) : shelves.value[shelf.value]
  const heads = (listed ?? []).map((conversation) => ({
    ...previewOf(conversation),
    peer: conversation.peer,
    name: nameOf(conversation),
    time: conversation.messages.at(-1)?.clock,
    unread: conversation.status === 'blocked' ? 0 : conversation.unread.length,
    mentioned: unreadMentions(conversation, chat.account).length > 0,
    muted: !!chat.muted[conversation.peer],
    at: undefined,
  }))
  const hits = needle ? search(chat.conversations.filter(chat.mayQuote), needle, limit.value + 1) : []
  return [
    ...heads,
    ...hits.map(({ peer, message, context }) => {
      return { peer, name: chat.conversation(peer)?.roster?.name, text: context, time: message.clock, at: message.id }
    }),
  ]
})
</script>

<template>
  <section class="pane" aria-label="Conversations">
    <div class="stack tight head">
      <div class="row">
        <button type="button" class="button small primary grow" @click="starting = 'chat'">New chat</button>
        <button type="button" class="button small grow" @click="starting = 'group'">New group</button>
        <InviteButton class="small grow">Invite</InviteButton>
      </div>
      <OwnKeyNotice v-if="chat.state !== 'on' && !current" />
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
    <NewChatDialog v-if="starting === 'chat'" @close="starting = undefined" />
    <NewGroupDialog v-if="starting === 'group'" @close="starting = undefined" />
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
.head .row > :deep(.button) {
  padding-inline: var(--space-2);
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
