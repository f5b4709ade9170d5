<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import FormField from '../../ui/components/FormField.vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import type { Conversation } from '../rules/conversation.ts'
import { useChat } from '../store.ts'
import { formatLifetime } from '../wording.ts'

const { conversation } = defineProps<{ conversation: Conversation }>()
const emit = defineEmits<{ close: [] }>()
const chat = useChat()
const { peer, roster } = conversation
const before = { muted: !!chat.muted[peer], lifetime: conversation.lifetime ?? 0, name: roster?.name ?? '' }
const muted = shallowRef(before.muted)
const lifetime = shallowRef(before.lifetime)
const name = shallowRef(before.name)
const lifetimes = new Set([0, 300, 3600, 86_400, 7 * 86_400, 30 * 86_400, before.lifetime])

const mayChange = computed(() => {
  if (chat.state !== 'on' || !chat.account) return false
  const people = conversation.roster?.people
  return people ? people.get(chat.account)?.rank !== undefined : conversation.status !== 'blocked'
})

const save = useAction(async () => {
  if (name.value !== before.name) await chat.renameGroup(peer, name.value)
  if (lifetime.value !== before.lifetime) await chat.setLifetime(peer, lifetime.value || undefined)
  if (muted.value !== before.muted) await chat.setMuted(peer, muted.value)
  emit('close')
})
</script>

<template>
  <ModalDialog title="Options" @close="emit('close')">
    <form class="stack" @submit.prevent="save.run()">
      <FormField v-if="roster && mayChange" v-slot="field" label="Group name">
        <input v-model="name" v-bind="field" autocomplete="off" dir="auto" />
      </FormField>
      <FormField
        v-slot="field"
        label="New messages disappear"
        :hint="`It holds for everyone here, counted from when a message is written.${roster ? ' Admins choose it.' : ''}`"
      >
        <select v-model="lifetime" v-bind="field" :disabled="!mayChange">
          <option v-for="seconds in lifetimes" :key="seconds" :value="seconds">
            {{ seconds ? `After ${formatLifetime(seconds)}` : 'Never' }}
          </option>
        </select>
      </FormField>
      <label class="option">
        <input v-model="muted" type="checkbox" />
        <span>Mute<small>In this browser, only a message that mentions you is announced.</small></span>
      </label>
      <NoticeBox v-if="save.error" tone="bad">{{ save.error }}</NoticeBox>
      <button class="button primary" :disabled="save.busy">Save</button>
    </form>
  </ModalDialog>
</template>
