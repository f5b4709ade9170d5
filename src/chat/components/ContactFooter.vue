<script setup lang="ts">
import { computed } from 'vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import type { Conversation } from '../rules/conversation.ts'
import { useChat } from '../store.ts'
import InviteButton from './InviteButton.vue'

/** What stands below a one-to-one conversation. The slot, for the composer, shows when the user can write. */
const { conversation } = defineProps<{ conversation: Conversation }>()
const emit = defineEmits<{ compare: [] }>()
const chat = useChat()
const { peer } = conversation
const contact = computed(() => chat.contact(peer))
const lookedUp = computed(() => chat.hasLookedUp(peer))
const decide = useAction((decision: 'accept' | 'block') => chat[decision](peer))
</script>

<template>
  <NoticeBox v-if="decide.error" tone="bad">{{ decide.error }}</NoticeBox>
  <NoticeBox v-if="contact?.keysChanged" tone="warn" data-testid="keys-changed">
    They have added or removed a device, so your safety code has changed.
    <span class="row">
      <button type="button" class="link" @click="emit('compare')">Compare codes</button>
      <button type="button" class="link" @click="chat.dismissKeyChange(peer)">Dismiss</button>
    </span>
  </NoticeBox>
  <div v-if="conversation.status === 'blocked'" class="row spread">
    <p class="muted">You have blocked this address. They are not told.</p>
    <button type="button" class="button" @click="decide.run('accept')">Unblock</button>
  </div>
  <template v-else-if="conversation.status === 'request' && conversation.messages.length > 0">
    <NoticeBox v-if="!lookedUp" tone="warn">Still checking that the sender has not revoked this device.</NoticeBox>
    <p class="small muted">This is someone new. Until you accept, they cannot tell that you have seen this.</p>
    <div class="row">
      <button type="button" class="button primary grow" @click="decide.run('accept')">Accept</button>
      <button type="button" class="button danger grow" @click="decide.run('block')">Block</button>
    </div>
  </template>
  <template v-else>
    <NoticeBox v-if="lookedUp && contact?.devices === 0" data-testid="keyless">
      <p>
        They have not turned on chat, or have been away for days. What you write waits here, and goes out when their key
        appears while Hustings is open.
      </p>
      <InviteButton class="small">Send them your invite link</InviteButton>
    </NoticeBox>
    <p v-if="lookedUp && contact?.withoutForwardSecrecy" class="small muted" data-testid="no-forward-secrecy">
      <strong>No forward secrecy:</strong> one of {{ contact.withoutForwardSecrecy === 'ours' ? 'your' : 'their' }}
      devices has an older Hustings. Its key never changes, and messages are not erased from it.
    </p>
    <slot />
  </template>
</template>
