<script setup lang="ts">
import { computed, type WritableComputedRef } from 'vue'
import FormField from '../../ui/components/FormField.vue'
import type { GovernorErrors, GovernorForm, Span } from '../rules/governor-form.ts'
import SpanField from './SpanField.vue'

defineProps<{ errors?: GovernorErrors }>()
const form = defineModel<GovernorForm>({ required: true })

function part<Name extends keyof GovernorForm>(name: Name): WritableComputedRef<GovernorForm[Name]> {
  return computed({ get: () => form.value[name], set: (value) => (form.value = { ...form.value, [name]: value }) })
}
const votingPeriod = part('votingPeriod')
const executionDelay = part('executionDelay')
const voteExtension = computed({
  get: (): Span =>
    form.value.voteExtension ?? { count: '', unit: votingPeriod.value.unit === 'blocks' ? 'blocks' : 'hours' },
  set: (value) => (form.value = { ...form.value, voteExtension: value }),
})
const quorum = part('quorum')
const proposalThreshold = part('proposalThreshold')
</script>

<template>
  <div class="stack">
    <div class="fields">
      <SpanField
        v-model="votingPeriod"
        label="Voting period"
        hint="How long each proposal takes votes."
        :error="errors?.votingPeriod"
      />
      <SpanField
        v-model="executionDelay"
        label="Execution delay"
        hint="The wait after a proposal passes, in which those who disagree can react."
        :error="errors?.executionDelay"
      />
      <SpanField
        v-model="voteExtension"
        label="Time to answer a late vote"
        hint="A late vote that changes the outcome extends voting by this much. Leave it empty for a fifth of the period, up to a day."
        :error="errors?.voteExtension"
      />
      <FormField
        v-slot="field"
        label="Quorum (%)"
        hint="The share of the tokens outside the treasury that must vote For or Abstain."
        :error="errors?.quorum"
      >
        <input v-bind="field" v-model="quorum" inputmode="decimal" autocomplete="off" />
      </FormField>
      <FormField
        v-slot="field"
        label="Proposal threshold"
        hint="The tokens that someone needs to make a proposal. With 0, anyone can."
        :error="errors?.proposalThreshold"
      >
        <input v-bind="field" v-model="proposalThreshold" inputmode="decimal" autocomplete="off" />
      </FormField>
    </div>
    <p class="small muted">A proposal that passes can change these rules, except the time to answer a late vote.</p>
  </div>
</template>

<style scoped>
.fields {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, 16rem), 1fr));
  gap: var(--space-4);
}
</style>
