<script setup lang="ts">
import { computed, shallowReactive, shallowRef } from 'vue'
import { displayAddress } from '../../chain/address.ts'
import type { Token } from '../../chain/token/token.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import FormField from '../../ui/components/FormField.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import { calls } from '../governance-store.ts'
import { spaceBoard } from '../protocol/board.ts'
import { actsToUphold } from '../rules/moderation.ts'
import { limits, readAccounts, type Profile } from '../rules/profile.ts'
import { useCommunity } from '../store.ts'
import SaveCall from './SaveCall.vue'

const { token, profile } = defineProps<{ token: Token; profile: Profile }>()
const [wallet, community] = [useWallet(), useCommunity()]
const view = community.watchBoard(spaceBoard(token))
const moderation = community.watchModeration(token)
const form = shallowReactive({
  admins: profile.admins.map(displayAddress).join('\n'),
  moderators: profile.moderators.map(displayAddress).join('\n'),
})
const admins = computed(() => readAccounts(form.admins, 'admins'))
const moderators = computed(() => readAccounts(form.moderators, 'moderators'))
const isSound = computed(() => !admins.value.error && !moderators.value.error)
const keepActs = shallowRef(true)
const earlierActs = computed(() =>
  actsToUphold(moderation.value, view.value.admitted, profile, [...admins.value.value, ...moderators.value.value]),
)
// Until the board has been read, a leaving moderator's acts would be lost.
const call = computed(() => {
  const roles = {
    admins: admins.value.value,
    moderators: moderators.value.value,
    upheld: keepActs.value ? earlierActs.value : [],
  }
  return isSound.value && !view.value.reading ? calls.setRoles(token, profile, roles) : undefined
})
</script>

<template>
  <section class="card stack" aria-label="Edit the roles">
    <h2>Roles</h2>
    <FormField
      v-slot="field"
      label="Admins"
      :hint="`Up to ${limits.admins} addresses. Each can change the profile and all roles, and can moderate.`"
      :error="admins.error"
    >
      <textarea v-bind="field" v-model="form.admins" rows="2" class="mono" spellcheck="false" />
    </FormField>
    <FormField
      v-slot="field"
      label="Moderators"
      :hint="`Up to ${limits.moderators} addresses. They can pin, hide and ban, and never touch a ballot or a result.`"
      :error="moderators.error"
    >
      <textarea v-bind="field" v-model="form.moderators" rows="2" class="mono" spellcheck="false" />
    </FormField>
    <label v-if="isSound && earlierActs.length > 0" class="row nowrap">
      <input v-model="keepActs" type="checkbox" />
      Keep {{ counted(earlierActs.length, 'earlier decision') }} of people who lose their role, or have lost it
    </label>
    <NoticeBox v-if="isSound && !admins.value.includes(wallet.account ?? '')" tone="warn"
      >You will no longer be an admin.</NoticeBox
    >
    <p v-if="view.reading" class="small muted">Reading the moderators’ decisions…</p>
    <SaveCall :space="token" label="Save the roles" :call="call" />
  </section>
</template>
