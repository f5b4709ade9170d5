<script setup lang="ts">
import FormField from '../../ui/components/FormField.vue'
import type { Rule } from '../rules/governor-actions.ts'
import type { RuleForm } from '../rules/proposal-form.ts'
import SpanField from './SpanField.vue'

/** One of a governor's rules, and its new value. */
defineProps<{ error?: string }>()
const form = defineModel<RuleForm>({ required: true })
const labels: Record<Rule, string> = {
  votingPeriod: 'Voting period',
  executionDelay: 'Execution delay',
  quorumBps: 'Quorum (%)',
  proposalThreshold: 'Proposal threshold',
}
const hint = 'It applies to proposals that are made after this one is executed.'
const textOf = (event: Event): string => (event.target as HTMLInputElement).value
</script>

<template>
  <FormField v-slot="field" label="Rule">
    <select v-bind="field" :value="form.rule" @change="form = { ...form, rule: textOf($event) as Rule, count: '' }">
      <option v-for="(label, rule) in labels" :key="rule" :value="rule">{{ label }}</option>
    </select>
  </FormField>
  <SpanField
    v-if="form.rule === 'votingPeriod' || form.rule === 'executionDelay'"
    :model-value="form"
    label="New value"
    :hint="hint"
    :error="error"
    @update:model-value="form = { ...form, ...$event }"
  />
  <FormField v-else v-slot="field" label="New value" :hint="hint" :error="error">
    <input
      v-bind="field"
      :value="form.count"
      inputmode="decimal"
      autocomplete="off"
      @input="form = { ...form, count: textOf($event) }"
    />
  </FormField>
</template>
