<script setup lang="ts">
import { computed, shallowRef, useTemplateRef } from 'vue'
import { shortAddress } from '../../chain/address.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { useAction } from '../../ui/composables/useAction.ts'
import { isActive, isAllowed, type Roster } from '../rules/roster.ts'
import { useChat } from '../store.ts'
import PeoplePicker from './PeoplePicker.vue'

const { roster } = defineProps<{ roster: Roster }>()
const emit = defineEmits<{ close: [] }>()
const chat = useChat()
const picker = useTemplateRef('picker')
const step = shallowRef<'invite' | 'leave' | { remove: string }>()
const actionNames = { promote: 'Make admin', demote: 'Dismiss as admin', remove: 'Remove' }
type Action = keyof typeof actionNames

const own = computed(() => (chat.state === 'on' && chat.account ? roster.people.get(chat.account) : undefined))
const active = computed(() => [...roster.people].flatMap(([account, person]) => (isActive(person) ? [account] : [])))
const rows = computed(() =>
  [...roster.people]
    .filter(([, { status, joinedAt }]) => status !== 'removed' && (status !== 'left' || joinedAt !== undefined))
    .map(([account, person]) => {
      const may = (action: Action): boolean =>
        isAllowed(roster, { author: chat.account ?? '', action, subjects: [account] })
      return { account, ...person, actions: own.value ? (Object.keys(actionNames) as Action[]).filter(may) : [] }
    }),
)

const act = useAction(async (work: () => Promise<unknown>) => {
  await work()
  step.value = undefined
})
const invite = async (): Promise<void> => chat.invite(roster.id, await picker.value!.chosen())
const leave = (): Promise<void> => chat.leaveGroup(roster.id).then(() => emit('close'))

function choose(action: Action, account: string): void {
  if (action === 'remove') step.value = { remove: account }
  else void act.run(() => chat.actOnMember(roster.id, action, account))
}

function remove(account: string): void {
  void act.run(() => chat.actOnMember(roster.id, 'remove', account))
}
</script>

<template>
  <ModalDialog title="Members" @close="emit('close')">
    <form v-if="step === 'invite'" class="stack" @submit.prevent="act.run(invite)">
      <PeoplePicker ref="picker" :except="active" />
      <p class="small muted">They will see who is here, and nothing that was written before they join.</p>
      <button class="button primary" :disabled="act.busy">Send invitations</button>
    </form>
    <template v-else-if="step === 'leave'">
      <p>You keep the messages that you have, and get no more. Only an admin can invite you back.</p>
      <button type="button" class="button danger" :disabled="act.busy" @click="act.run(leave)">Leave for good</button>
    </template>
    <template v-else-if="step">
      <p>They keep the messages that they have. They get no more from anyone who has heard of the removal.</p>
      <button type="button" class="button danger" :disabled="act.busy" @click="remove(step.remove)">
        Remove {{ shortAddress(step.remove) }}
      </button>
    </template>
    <template v-else>
      <ul class="list">
        <li v-for="{ account, status, rank, actions } in rows" :key="account" class="row spread" data-testid="member">
          <span class="row">
            <AddressLabel :address="account" />
            <span v-if="rank !== undefined" class="badge accent">Admin</span>
            <span v-else-if="status !== 'member'" class="badge">{{ status === 'left' ? 'Left' : 'Invited' }}</span>
          </span>
          <span v-if="actions.length > 0" class="row">
            <button
              v-for="action in actions"
              :key="action"
              type="button"
              class="button small quiet"
              :class="{ danger: action === 'remove' }"
              :aria-label="`${actionNames[action]}: ${shortAddress(account)}`"
              @click="choose(action, account)"
            >
              {{ actionNames[action] }}
            </button>
          </span>
        </li>
      </ul>
      <div v-if="own?.status === 'member'" class="row">
        <button v-if="own.rank !== undefined" type="button" class="button primary grow" @click="step = 'invite'">
          Invite people
        </button>
        <button type="button" class="button danger grow" @click="step = 'leave'">Leave group</button>
      </div>
    </template>
    <NoticeBox v-if="act.error" tone="bad">{{ act.error }}</NoticeBox>
    <button v-if="step" type="button" class="button" @click="step = act.error = undefined">Back</button>
  </ModalDialog>
</template>
