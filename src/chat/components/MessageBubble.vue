<script setup lang="ts">
import { computed } from 'vue'
import { PollLinkCard } from '../../polls/index.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import UserText from '../../ui/components/UserText.vue'
import type { Message, Progress } from '../rules/conversation.ts'
import { splitLinks } from '../rules/linkify.ts'
import { mentions, splitMentions } from '../rules/mentions.ts'
import { excerpt, formatLifetime, formatTime, progressWords, shortMention } from '../wording.ts'

const props = defineProps<{
  message: Message
  /** The reader's address, if they have one. */
  account?: string
  /** Whether to name the sender, as a conversation of more than two needs. */
  named?: boolean
  quoted?: Message
  progress?: Progress
  /** Whether the reader can act on it. */
  active: boolean
  /** Whether its actions are on show. */
  open: boolean
}>()
const emit = defineEmits<{ toggle: []; reply: []; edit: []; delete: []; react: [string]; reveal: [string] }>()
const emojis = ['👍', '👎', '❤️', '😂', '😮', '🎉']

const own = computed(() => props.message.sender === props.account)
const reactions = computed(() => Map.groupBy(props.message.reactions, ({ emoji }) => emoji))
const text = computed(() => props.message.text)
const pieces = computed(() => splitLinks(text.value))
const pollCodes = computed(() => pieces.value.flatMap((piece) => (piece.href && piece.pollCode) || []).slice(0, 3))
const ownReaction = computed(() => props.message.reactions.find(({ sender }) => sender === props.account)?.emoji)

function close(event: Event): void {
  const toggle = (event.currentTarget as HTMLElement).parentElement?.querySelector<HTMLElement>('.more')
  // Reply and Edit have moved the focus to the composer already.
  if ((event.currentTarget as HTMLElement).contains(document.activeElement)) toggle?.focus()
  emit('toggle')
}
</script>

<template>
  <div class="message" :class="{ own }" data-testid="message" :data-state="progress">
    <div class="line">
      <div class="bubble">
        <slot name="sender"
          ><AddressLabel v-if="named && !own" :address="message.sender" class="small" data-testid="sender" />
          <span v-else class="visually-hidden">{{ own ? 'You:' : 'They:' }}</span></slot
        >
        <button v-if="quoted && !message.deleted" type="button" class="quote small" @click="emit('reveal', quoted.id)">
          <span class="visually-hidden">In reply to</span> <UserText :text="excerpt(quoted)" />
        </button>
        <p v-else-if="message.replyTo && !message.deleted" class="quote small">A message that is not on this device</p>
        <p v-if="message.deleted" class="muted" data-testid="text"><i>Message deleted</i></p>
        <p v-else class="lines text" dir="auto" data-testid="text">
          <template v-for="(piece, index) in pieces" :key="index">
            <a v-if="piece.href" :href="piece.href" dir="ltr" target="_blank" rel="noreferrer">{{ piece.text }}</a>
            <template v-for="(part, place) in splitMentions(piece.text)" v-else :key="place">
              <template v-if="place % 2 === 0">{{ part }}</template>
              <mark v-else-if="mentions(part, account)">@you</mark>
              <bdi v-else dir="ltr" class="mention" :title="part.slice(1)">{{ shortMention(part) }}</bdi>
            </template>
          </template>
        </p>
        <PollLinkCard v-for="(code, index) in pollCodes" :key="index" :code="code" />
        <p class="foot muted">
          <span v-for="[emoji, { length }] in reactions" :key="emoji" class="reaction" data-testid="reaction">
            <span class="visually-hidden">{{ emoji === ownReaction ? 'You' : 'They' }} reacted with</span> {{ emoji }}
            <small v-if="length > 1">{{ length.toLocaleString() }}</small>
          </span>
          <span class="when">
            {{ message.edited && !message.deleted ? 'Edited · ' : '' }}{{ formatTime(message.clock) }}
            <template v-if="progress && !message.deleted"> · {{ progressWords[progress] }}</template>
          </span>
          <span v-if="message.lifetime" class="timer" :title="`Disappears after ${formatLifetime(message.lifetime)}`">
            <AppIcon name="clock" :size="12" /><span class="visually-hidden">This message will disappear.</span>
          </span>
        </p>
      </div>
      <button
        v-if="active && !message.deleted"
        type="button"
        class="button icon small quiet more"
        aria-label="Message actions"
        :aria-expanded="open"
        @click="emit('toggle')"
      >
        <AppIcon :name="open ? 'up' : 'down'" />
      </button>
    </div>
    <div v-if="open && active && !message.deleted" class="actions" @click="close" @keydown.esc="close">
      <span>
        <button
          v-for="emoji in emojis"
          :key="emoji"
          type="button"
          class="button icon small quiet"
          :aria-label="`React with ${emoji}`"
          :aria-pressed="ownReaction === emoji"
          @click="emit('react', ownReaction === emoji ? '' : emoji)"
        >
          {{ emoji }}
        </button>
      </span>
      <span>
        <button type="button" class="button small quiet" @click="emit('reply')">Reply</button>
        <template v-if="own">
          <button type="button" class="button small quiet" @click="emit('edit')">Edit</button>
          <button type="button" class="button small quiet danger" @click="emit('delete')">Delete</button>
        </template>
      </span>
      <span v-if="$slots.actions"><slot name="actions" /></span>
    </div>
  </div>
</template>

<style scoped>
.message {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  justify-items: start;
  gap: var(--space-1);
}
.own {
  justify-items: end;
}
.line {
  display: flex;
  align-items: center;
  max-width: min(100%, 36rem);
}
.own .line {
  flex-direction: row-reverse;
}
.bubble {
  position: relative;
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 2px;
  min-width: 0;
  padding: 6px var(--space-3);
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface);
  /* Stacked accents would spill over other messages. */
  overflow: hidden;
}
.own .bubble {
  border-color: transparent;
  background: var(--accent-soft);
}
.quote {
  min-height: 24px;
  padding: 0 var(--space-2);
  border: 0;
  border-inline-start: 3px solid var(--accent);
  background: none;
  color: var(--muted);
  overflow: hidden;
  text-align: start;
  text-overflow: ellipsis;
  white-space: nowrap;
}
button.quote {
  cursor: pointer;
}
.foot {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: var(--space-1);
  font-size: 0.75rem;
}
mark,
.mention {
  font-weight: 600;
}
mark {
  padding: 0 2px;
  border-radius: 4px;
  background: var(--warn-soft);
  color: inherit;
}
.timer {
  display: flex;
}
.when {
  margin-inline-start: auto;
}
.reaction {
  padding: 0 6px;
  border-radius: 12px;
  background: var(--surface-2);
  color: var(--text);
  font-size: 0.9375rem;
}
.more {
  color: var(--muted);
}
@media (hover: hover) {
  .message:not(:hover, :focus-within) .more[aria-expanded='false'] {
    opacity: 0;
  }
}
.actions {
  display: flex;
  flex-wrap: wrap;
  justify-content: center;
  padding: 2px;
  border: 1px solid var(--border);
  border-radius: 22px;
  background: var(--surface);
}
.actions [aria-pressed='true'] {
  background: var(--accent-soft);
}
</style>
