<script setup lang="ts">
import { whenever } from '@vueuse/core'
import { computed, shallowRef, useTemplateRef } from 'vue'
import { useWallet } from '../../chain/wallet/store.ts'
import { MessageBubble, MessageComposer, MessageWindow } from '../../chat/exports/page.ts'
import type { Message } from '../../chat/exports/rules.ts'
import EmptyState from '../../ui/components/EmptyState.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import UserText from '../../ui/components/UserText.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { counted } from '../../ui/format/text.ts'
import { useProfiles } from '../profiles-store.ts'
import { spaceBoard, type Board } from '../protocol/board.ts'
import type { Post } from '../protocol/items.ts'
import { isStaff, mayModerate } from '../rules/profile.ts'
import { threadOf } from '../rules/thread.ts'
import { useCommunity } from '../store.ts'
import { reasonWords } from '../wording.ts'
import { useWriter } from '../writer-store.ts'
import PersonLabel from './PersonLabel.vue'
import WriterGate from './WriterGate.vue'

/** Render it anew for another board. */
const { board } = defineProps<{ board: Board }>()
const emit = defineEmits<{ tookPart: [] }>()
const [wallet, community, writer] = [useWallet(), useCommunity(), useWriter()]
const profile = useProfiles().watchProfile(board.space)
const view = community.watchBoard(board)
const moderation = community.watchModeration(board.space)
const isMember = writer.watchMembership(board.space)
writer.guardBoard(board)
if (board.space) writer.guardBoard(spaceBoard(board.space))

const list = useTemplateRef('list')
const composer = useTemplateRef('composer')
const showAll = shallowRef(false)
const openId = shallowRef<string>()
const thread = computed(() => threadOf(view.value, moderation.value))
const shown = computed(() => thread.value.messages.filter(({ id }) => showAll.value || !thread.value.concealed.has(id)))
const byId = computed(() => new Map(shown.value.map((message) => [message.id, message])))
const pinned = computed(() => shown.value.filter(({ id, deleted }) => moderation.value.pinned.has(id) && !deleted))
const people = computed(() => [...new Set(shown.value.map(({ sender }) => sender))])
const ban = computed(() => moderation.value.banned.get(wallet.account ?? ''))
const mayWrite = computed(() => writer.chatState === 'on' && !!isMember.value && !ban.value)
const problem = computed(() => profile.error ?? view.value.problem)
const action = useAction((work: () => Promise<void>) => work())
whenever(
  () => thread.value.messages.some(({ sender }) => sender === wallet.account),
  () => emit('tookPart'),
  { immediate: true },
)

/** What a moderator can do about a message. */
function actsOn({ id, sender }: Message): { label: string; kind: Post['kind']; target: string }[] {
  if (!mayModerate(profile.value, wallet.account)) return []
  const { pinned, hidden, banned } = moderation.value
  const acts: ReturnType<typeof actsOn> = [
    pinned.has(id) ? { label: 'Unpin', kind: 'unpin', target: id } : { label: 'Pin', kind: 'pin', target: id },
    hidden.has(id) ? { label: 'Unhide', kind: 'unhide', target: id } : { label: 'Hide', kind: 'hide', target: id },
  ]
  if (isStaff(profile.value, sender)) return acts
  return [
    ...acts,
    banned.has(sender)
      ? { label: 'Lift the ban', kind: 'unban', target: sender }
      : { label: 'Ban the writer', kind: 'ban', target: sender },
  ]
}
</script>

<template>
  <div class="stack" data-testid="thread" :data-reading="view.reading">
    <NoticeBox v-if="problem" tone="warn">Some comments may be missing. {{ problem }}</NoticeBox>
    <NoticeBox v-else-if="view.partial" tone="warn"
      >Part of the network is not answering, so some comments may be missing.</NoticeBox
    >
    <ul v-if="pinned.length > 0" class="list" aria-label="Pinned">
      <li v-for="message in pinned.slice(-5)" :key="message.id" class="row nowrap small">
        <span class="badge accent">Pinned</span>
        <button type="button" class="link pin" @click="list?.reveal(message.id)">
          <UserText :text="message.text" />
        </button>
      </li>
    </ul>
    <MessageWindow ref="list" :messages="shown" class="messages" :class="{ short: shown.length < 3 }">
      <template #empty>
        <EmptyState v-if="view.reading" loading title="Looking for comments" />
        <EmptyState v-else icon="chat" title="No comments yet" />
      </template>
      <template #default="{ message }">
        <MessageBubble
          :message="message"
          :account="wallet.account"
          :quoted="byId.get(message.replyTo ?? '')"
          :progress="community.progress(message.id)"
          :active="mayWrite"
          :open="openId === message.id"
          @toggle="openId = openId === message.id ? undefined : message.id"
          @reply="composer?.begin('reply', message)"
          @edit="composer?.begin('edit', message)"
          @delete="action.run(() => writer.write(board, 'delete', message.id))"
          @react="(emoji) => action.run(() => writer.write(board, 'react', message.id, emoji))"
          @reveal="list?.reveal($event)"
        >
          <template #sender>
            <p class="row small" data-testid="sender">
              <PersonLabel :account="message.sender" :chain-id="board.space?.chainId" />
              <span v-if="isStaff(profile.value, message.sender)" class="badge">
                {{ profile.value?.admins.includes(message.sender) ? 'Admin' : 'Moderator' }}
              </span>
            </p>
            <p v-if="thread.concealed.has(message.id)" class="small" data-testid="concealed">
              <strong>{{ reasonWords(thread.concealed.get(message.id)!) }}</strong>
            </p>
          </template>
          <template #actions>
            <button
              v-for="{ label, kind, target } in actsOn(message)"
              :key="kind"
              type="button"
              class="button small quiet"
              @click="action.run(() => writer.moderate(board.space!, kind, target))"
            >
              {{ label }}
            </button>
          </template>
        </MessageBubble>
      </template>
    </MessageWindow>
    <p v-if="thread.concealed.size > 0" class="small muted">
      {{ counted(thread.concealed.size, 'comment') }} hidden.
      <button type="button" class="link" @click="showAll = !showAll">
        {{ showAll ? 'Hide again' : 'Show hidden comments' }}
      </button>
    </p>
    <NoticeBox v-if="action.error" tone="bad">{{ action.error }}</NoticeBox>
    <MessageComposer
      v-if="mayWrite"
      ref="composer"
      :people="people"
      :send="(text, replyTo) => writer.write(board, 'text', replyTo, text)"
      :edit="(id, text) => writer.write(board, 'edit', id, text)"
      @sent="list?.follow()"
    />
    <WriterGate v-else :is-member="isMember" :banned-by="ban?.account" />
  </div>
</template>

<style scoped>
.messages {
  height: min(30rem, 65vh);
  overflow: hidden;
  border-radius: var(--radius-small);
}
.short {
  height: 16rem;
}
.pin {
  min-width: 0;
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
</style>
