<script setup lang="ts">
import { useDocumentVisibility } from '@vueuse/core'
import { computed, onScopeDispose, shallowRef, useTemplateRef, watch, type Component } from 'vue'
import { useRoute, useRouter } from 'vue-router'
import { useAction } from '../../ui/composables/useAction.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import EmptyState from '../../ui/components/EmptyState.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import RefusalNotice from '../../ui/components/RefusalNotice.vue'
import UserText from '../../ui/components/UserText.vue'
import { counted } from '../../ui/format/text.ts'
import type { Message } from '../rules/conversation.ts'
import { membersOf } from '../rules/roster.ts'
import { useChat } from '../store.ts'
import { formatLifetime } from '../wording.ts'
import ContactFooter from './ContactFooter.vue'
import GroupFooter from './GroupFooter.vue'
import MembersDialog from './MembersDialog.vue'
import MessageBubble from './MessageBubble.vue'
import MessageComposer from './MessageComposer.vue'
import MessageWindow from './MessageWindow.vue'
import OptionsDialog from './OptionsDialog.vue'
import OwnKeyNotice from './OwnKeyNotice.vue'
import SafetyDialog from './SafetyDialog.vue'

/** `peer` is the other side's address, or a group's id. */
const { peer } = defineProps<{ peer: string }>()
const chat = useChat()
const route = useRoute()
const router = useRouter()
onScopeDispose(chat.show(peer))
onScopeDispose(chat.saveDrafts)

const conversation = computed(() => chat.conversation(peer))
const roster = computed(() => conversation.value?.roster)
const people = computed(() => (roster.value ? membersOf(roster.value) : [peer]))
const verified = computed(() => !roster.value && chat.contact(peer)?.verified)
const canWrite = computed(() => {
  const isIn = roster.value ? people.value.includes(chat.account ?? '') : conversation.value?.status === 'accepted'
  return chat.state === 'on' && isIn
})
const footer = computed(() =>
  roster.value
    ? { is: GroupFooter, props: { roster: roster.value } }
    : { is: ContactFooter, props: { conversation: conversation.value, onCompare: () => (dialog.value = 'safety') } },
)

const queryText = (name: string): string | undefined => [route.query[name]].flat()[0] ?? undefined
const invite = useLoaded(
  () => queryText('invite'),
  (code) => chat.takeInvite(peer, code),
)

const list = useTemplateRef('list')
const composer = useTemplateRef<InstanceType<typeof MessageComposer>>('composer')
const dialog = shallowRef<'safety' | 'members' | 'options'>()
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
  <section v-if="conversation" class="thread" aria-label="Conversation">
    <div class="row nowrap top">
      <RouterLink to="/chat" class="button icon small quiet back" aria-label="Back to chats">
        <AppIcon name="back" />
      </RouterLink>
      <h2 class="grow"><UserText v-if="roster" :text="roster.name" /><AddressLabel v-else :address="peer" /></h2>
      <button v-if="roster" type="button" class="button small quiet" @click="dialog = 'members'">
        {{ counted(people.length, 'member') }}
      </button>
      <button v-else type="button" class="button small quiet" @click="dialog = 'safety'">
        <AppIcon :name="verified ? 'check' : 'lock'" />{{ verified ? 'Verified' : 'Safety' }}
      </button>
      <button type="button" class="button icon small quiet" aria-label="Options" @click="dialog = 'options'">
        <AppIcon name="settings" />
      </button>
    </div>

    <MessageWindow ref="list" :messages="conversation.messages">
      <template #empty
        ><EmptyState icon="lock" title="No messages yet"
          >Only {{ roster ? 'the members' : 'you and they' }} can read what you write here.</EmptyState
        ></template
      >
      <template #default="{ message }">
        <MessageBubble
          :message="message"
          :account="chat.account"
          :named="!!roster"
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
      <OwnKeyNotice v-if="chat.state !== 'on'" />
      <component :is="footer.is as Component" v-if="chat.state !== 'revoked'" v-bind="footer.props">
        <p v-if="conversation.lifetime" class="small muted" data-testid="lifetime">
          New messages disappear {{ formatLifetime(conversation.lifetime) }} after they are written.
        </p>
        <RefusalNotice />
        <MessageComposer
          ref="composer"
          :saved-draft="chat.drafts[peer]"
          :people="people.filter((one) => one !== chat.account)"
          :send="(text, replyTo) => chat.send(peer, text, replyTo)"
          :edit="(id, text) => chat.edit(peer, id, text)"
          @draft="(text) => chat.setDraft(peer, text)"
          @sent="list?.follow()"
        />
      </component>
    </div>

    <SafetyDialog v-if="dialog === 'safety'" :peer="peer" @close="dialog = undefined" />
    <MembersDialog v-if="dialog === 'members' && roster" :roster="roster" @close="dialog = undefined" />
    <OptionsDialog v-if="dialog === 'options'" :conversation="conversation" @close="dialog = undefined" />
    <ModalDialog v-if="doomed" title="Delete this message?" @close="doomed = undefined">
      <p>
        Its words are erased for everyone here. They may have been read or copied already, and older backups keep them.
      </p>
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
.top > .button {
  flex: none;
}
.bottom {
  border-top: 1px solid var(--border);
}
h2 {
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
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
  .top {
    gap: var(--space-1);
  }
  .top > .button:not(.icon) {
    padding-inline: var(--space-1);
  }
}
</style>
