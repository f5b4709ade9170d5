<script setup lang="ts">
import { computed } from 'vue'
import { useRouter } from 'vue-router'
import { shortAddress } from '../../chain/address.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { formatMoment } from '../../ui/format/time.ts'
import { membersOf, type Roster } from '../rules/roster.ts'
import { useChat } from '../store.ts'

/** What stands below a group's messages. The slot, for the composer, shows when the user can write. */
const { roster } = defineProps<{ roster: Roster }>()
const chat = useChat()
const router = useRouter()
const own = computed(() => roster.people.get(chat.account ?? ''))
const missed = computed(() => chat.missed(roster.id))
const authors = computed(() => new Intl.ListFormat('en').format(missed.value.authors.map(shortAddress)))

const answer = useAction(async (choice: 'join' | 'decline' | 'block') => {
  if (choice === 'join') return chat.joinGroup(roster.id)
  await (choice === 'block' ? chat.block(own.value!.invitedBy) : chat.leaveGroup(roster.id))
  return router.push('/chat')
})
</script>

<template>
  <NoticeBox v-if="answer.error" tone="bad">{{ answer.error }}</NoticeBox>
  <template v-if="own?.status === 'invited'">
    <p class="small">
      <AddressLabel :address="own.invitedBy" /> has invited you. Until you answer, nobody can tell that you have seen
      this.
    </p>
    <div class="row">
      <button type="button" class="button primary grow" :disabled="answer.busy" @click="answer.run('join')">
        Accept
      </button>
      <button type="button" class="button grow" :disabled="answer.busy" @click="answer.run('decline')">Decline</button>
      <button
        v-if="chat.conversation(roster.id)?.status === 'request'"
        type="button"
        class="button danger grow"
        @click="answer.run('block')"
      >
        Block
      </button>
    </div>
  </template>
  <template v-else-if="own?.status === 'member'">
    <NoticeBox v-if="missed.absence || authors" tone="warn" data-testid="gap">
      <template v-if="missed.absence">
        This browser was away for longer than the network keeps messages, so some from
        {{ formatMoment(missed.absence.from) }} to {{ formatMoment(missed.absence.to) }} may be missing.
      </template>
      <template v-if="authors">Messages from {{ authors }} have not arrived.</template>
      They come once you and their author are both online.
      <button type="button" class="link" @click="chat.dismissMissed(roster.id)">Dismiss</button>
    </NoticeBox>
    <p v-if="membersOf(roster).length === 1" class="small muted">
      Nobody else has joined yet, and nobody can read what was written before they joined.
    </p>
    <slot />
  </template>
  <p v-else class="muted" data-testid="out">
    {{ own?.status === 'left' ? 'You have left this group.' : 'You have been removed from this group.' }}
  </p>
</template>
