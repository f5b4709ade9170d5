<script setup lang="ts">
import { useDocumentVisibility } from '@vueuse/core'
import { computed, onScopeDispose, shallowRef, useTemplateRef, watch } from 'vue'
import { useRoute, useRouter } from 'vue-router'
import { useAction } from '../../ui/composables/useAction.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import type { Message } from '../rules/conversation.ts'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import { useChat } from '../store.ts'
import InviteButton from './InviteButton.vue'
import MessageBubble from './MessageBubble.vue'
import MessageComposer from './MessageComposer.vue'
import MessageWindow from './MessageWindow.vue'
import SafetyDialog from './SafetyDialog.vue'

const { peer } = defineProps<{ peer: string }>()
const chat = useChat()
const route = useRoute()
const router = useRouter()
onScopeDispose(chat.show(peer))
onScopeDispose(chat.saveDrafts)

const conversation = computed(() => chat.conversation(peer))
const contact = computed(() => chat.contact(peer))
const canWrite = computed(() => chat.state === 'on' && conversation.value?.status === 'accepted')
const isRequest = computed(() => conversation.value?.status === 'request' && conversation.value.messages.length > 0)

const queryText = (name: string): string | undefined => [route.query[name]].flat()[0] ?? undefined
const invite = useLoaded(
  () => queryText('invite'),
  (code) => chat.takeInvite(peer, code),
)

const list = useTemplateRef('list')
const composer = useTemplateRef('composer')
const comparing = shallowRef(false)
const doomed = shallowRef<Message>()
const chosen = shallowRef<string>()
const act = useAction((work: () => Promise<unknown>) => work())

watch([() => queryText('at'), list], ([at]) => {
  if (!at || !list.value) return
  list.value.reveal(at)
  void router.replace({ query: {} })
})

const visibility = useDocumentVisibility()
watch([conversation, visibility, () => list.value?.following], () => {
  if (visibility.value === 'visible' && list.value?.following) chat.markRead(peer).catch(console.error)
})

function remove({ id }: Message): void {
  doomed.value = undefined
  void act.run(() => chat.deleteMessage(peer, id))
}
</script>

<template>
  <section v-if="conversation && contact" class="thread" aria-label="Conversation">
    <div class="row nowrap top">
      <RouterLink to="/chat" class="button icon small quiet back" aria-label="Back to chats">
        <AppIcon name="back" />
      </RouterLink>
      <h2 class="grow"><AddressLabel :address="peer" /></h2>
      <button type="button" class="button small quiet" @click="comparing = true">
        <AppIcon :name="contact.verified ? 'check' : 'lock'" />{{ contact.verified ? 'Verified' : 'Safety' }}
      </button>
    </div>

    <MessageWindow ref="list" :messages="conversation.messages">
      <template #empty
        ><EmptyState icon="lock" title="No messages yet"
          >Only you and they can read what you write here.</EmptyState
        ></template
      >
      <template #default="{ message }">
        <MessageBubble
          :message="message"
          :account="chat.account"
          :quoted="message.replyTo ? conversation.byId.get(message.replyTo) : undefined"
          :progress="message.sender === chat.account ? chat.progress(peer, message) : undefined"
          :active="canWrite"
          :open="chosen === message.id"
          @toggle="chosen = chosen === message.id ? undefined : message.id"
          @reply="composer?.begin('reply', message)"
          @edit="composer?.begin('edit', message)"
          @delete="doomed = message"
          @react="(emoji) => act.run(() => chat.react(peer, message.id, emoji))"
          @reveal="(id) => list?.reveal(id)"
        /> </template
    ></MessageWindow>

    <div class="stack tight bottom">
      <NoticeBox v-if="invite.error || act.error" tone="bad">{{ act.error ?? invite.error }}</NoticeBox>
      <NoticeBox v-if="contact.keysChanged" tone="warn" data-testid="keys-changed">
        They have added or removed a device, so your safety code has changed.
        <span class="row">
          <button type="button" class="link" @click="comparing = true">Compare codes</button>
          <button type="button" class="link" @click="chat.dismissKeyChange(peer)">Dismiss</button>
        </span>
      </NoticeBox>
      <NoticeBox v-if="chat.state === 'revoked'" tone="warn">
        This browser’s key has been revoked, so it gets no new messages.
        <button type="button" class="link" :disabled="act.busy" @click="act.run(chat.turnOn)">
          Turn on chat again
        </button>
      </NoticeBox>
      <div v-else-if="conversation.status === 'blocked'" class="row spread">
        <p class="muted">You have blocked this address. They are not told.</p>
        <button type="button" class="button" @click="act.run(() => chat.accept(peer))">Unblock</button>
      </div>
      <template v-else-if="isRequest">
        <NoticeBox v-if="!contact.lookedUp" tone="warn"
          >Still checking that the sender has not revoked this device.</NoticeBox
        >
        <p class="small muted">This is someone new. Until you accept, they cannot tell that you have seen this.</p>
        <div class="row">
          <button type="button" class="button primary grow" @click="act.run(() => chat.accept(peer))">Accept</button>
          <button type="button" class="button danger grow" @click="act.run(() => chat.block(peer))">Block</button>
        </div>
      </template>
      <template v-else>
        <NoticeBox v-if="contact.lookedUp && contact.devices === 0" data-testid="keyless">
          <p>
            They have not turned on chat, or have been away for days. What you write waits here, and goes out when their
            key appears while Hustings is open.
          </p>
          <InviteButton class="small">Send them your invite link</InviteButton>
        </NoticeBox>
        <RefusalNotice />
        <MessageComposer
          ref="composer"
          :saved-draft="chat.drafts[peer]"
          :send="(text, replyTo) => chat.send(peer, text, replyTo)"
          :edit="(id, text) => chat.edit(peer, id, text)"
          @draft="(text) => chat.setDraft(peer, text)"
          @sent="list?.follow()"
        />
      </template>
    </div>

    <SafetyDialog v-if="comparing" :peer="peer" @close="comparing = false" />
    <ModalDialog v-if="doomed" title="Delete this message?" @close="doomed = undefined">
      <p>It disappears on both sides. They may have read or copied it already.</p>
      <button type="button" class="button danger" @click="remove(doomed)">Delete</button>
    </ModalDialog>
  </section>
</template>

<style scoped>
.thread {
  display: grid;
  grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
}
.top,
.bottom {
  padding: var(--space-3);
}
.top {
  border-bottom: 1px solid var(--border);
}
.bottom {
  border-top: 1px solid var(--border);
}
h2 {
  font-size: 1rem;
}
.bottom :deep(.notice p) {
  margin-bottom: var(--space-2);
}
@media (min-width: 860px) {
  .back {
    display: none;
  }
}
@media (max-width: 859px) {
  .top,
  .bottom {
    padding: var(--space-2);
  }
}
</style>
