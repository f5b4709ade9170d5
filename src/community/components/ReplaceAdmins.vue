<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import FormField from '../../ui/components/FormField.vue'
import { calls, useGovernance } from '../governance-store.ts'
import { limits, readAccounts } from '../rules/profile.ts'
import ProposeButton from './ProposeButton.vue'

const { token, governor } = defineProps<{ token: Token; governor: string }>()
const governance = useGovernance()
const place = { chainId: token.chainId, governor }
const text = shallowRef('')
const admins = computed(() => readAccounts(text.value, 'admins'))

async function propose(): Promise<void> {
  if (admins.value.error) throw new Error(admins.value.error)
  await governance.propose(place, 'Replace the admins of this space?', calls.replaceAdmins(token, admins.value.value))
}
</script>

<template>
  <section class="card stack" aria-label="Holders’ vote">
    <h2>Replace the admins</h2>
    <p class="muted">Holders can do so with a binding proposal, whatever the admins say.</p>
    <FormField v-slot="field" label="Candidates" :hint="`Up to ${limits.admins} addresses, one on each line.`">
      <textarea v-bind="field" v-model="text" rows="2" class="mono" spellcheck="false" />
    </FormField>
    <ProposeButton :governor="place" :propose="propose">Propose these admins</ProposeButton>
  </section>
</template>
