<script setup lang="ts">
import { computed, onMounted, shallowRef, useTemplateRef, watch } from 'vue'
import { describeError } from '../../chain/wallet/errors.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import { countCharacters } from '../../ui/format/text.ts'
import UserText from '../../ui/components/UserText.vue'
import type { Message } from '../rules/conversation.ts'
import { maxTextLength } from '../protocol/note.ts'
import { isInputMethodKey } from '../rules/input-method.ts'
import { completeMention } from '../rules/mentions.ts'
import { excerpt } from '../wording.ts'

const props = defineProps<{
  /** What the field holds at first. */
  savedDraft?: string
  /** The addresses that typing `@` offers. */
  people?: string[]
  /** If either rejects, the words come back into the field, with the error. */
  send: (text: string, replyTo?: string) => Promise<unknown>
  edit: (id: string, text: string) => Promise<unknown>
}>()
const emit = defineEmits<{ sent: []; draft: [string] }>()
const field = useTemplateRef('field')
const draft = shallowRef(props.savedDraft ?? '')
const correction = shallowRef('')
const subject = shallowRef<{ mode: 'reply' | 'edit'; message: Message }>()
const error = shallowRef<string>()
const editing = computed(() => subject.value?.mode === 'edit')
const text = computed({
  get: () => (editing.value ? correction : draft).value,
  set: (value) => ((editing.value ? correction : draft).value = value),
})
const length = computed(() => countCharacters(text.value))
const sendable = computed(() => text.value.trim() !== '' && length.value <= maxTextLength)
const suggestions = computed(() => completeMention(text.value, props.people ?? []).slice(0, 8))
const touchOnly = matchMedia('(hover: none)').matches

watch(draft, (words) => emit('draft', words), { flush: 'sync' })
onMounted(() => touchOnly || field.value?.focus({ preventScroll: true }))

function begin(mode: 'reply' | 'edit', message: Message): void {
  subject.value = { mode, message }
  correction.value = message.text
  field.value?.focus()
}

function mention(completed: string): void {
  text.value = completed
  field.value?.focus()
}

async function submit(): Promise<void> {
  if (!sendable.value) return
  const [words, about] = [text.value.trim(), subject.value]
  text.value = ''
  subject.value = error.value = undefined
  try {
    if (about?.mode !== 'edit') {
      emit('sent')
      await props.send(words, about?.message.id)
    } else if (words !== about.message.text) await props.edit(about.message.id, words)
  } catch (cause) {
    subject.value = about
    text.value = words + text.value
    error.value = describeError(cause)
  }
}

function onEnter(event: KeyboardEvent): void {
  if (isInputMethodKey(event) || touchOnly) return
  event.preventDefault()
  void submit()
}

function onEscape(event: KeyboardEvent): void {
  if (!isInputMethodKey(event)) subject.value = undefined
}

defineExpose({ begin })
</script>

<template>
  <form class="stack tight" @submit.prevent="submit">
    <div v-if="subject" class="row nowrap small">
      <span class="grow subject">
        <strong>{{ editing ? 'Editing' : 'Replying to' }}</strong> <UserText :text="excerpt(subject.message)" />
      </span>
      <button type="button" class="button icon small quiet" aria-label="Cancel" @click="subject = undefined">
        <AppIcon name="close" />
      </button>
    </div>
    <div class="row nowrap entry">
      <textarea
        ref="field"
        v-model="text"
        rows="1"
        dir="auto"
        aria-label="Message"
        placeholder="Write a message"
        :aria-invalid="length > maxTextLength || undefined"
        @keydown.enter.exact="onEnter"
        @keydown.esc="onEscape"
      />
      <button class="button primary" :disabled="!sendable">{{ editing ? 'Save' : 'Send' }}</button>
    </div>
    <div
      v-if="suggestions.length > 0"
      class="row nowrap scroll-x suggestions"
      role="group"
      aria-label="Mention someone"
    >
      <button
        v-for="one in suggestions"
        :key="one.account"
        type="button"
        class="button small"
        @click="mention(one.text)"
      >
        <AddressLabel :address="one.account" plain />
      </button>
    </div>
    <p v-if="error" class="small problem" role="alert">{{ error }}</p>
    <p v-else-if="length > maxTextLength" class="small problem" role="alert">
      A message can have {{ maxTextLength.toLocaleString() }} characters, and this one has
      {{ length.toLocaleString() }}.
    </p>
  </form>
</template>

<style scoped>
.entry {
  align-items: end;
}
textarea {
  max-height: 25dvh;
  resize: none;
  field-sizing: content;
}
.suggestions > * {
  flex: none;
  outline-offset: -2px;
}
.subject {
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
.problem {
  color: var(--bad);
}
</style>
