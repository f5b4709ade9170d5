<script setup lang="ts">
import { computed } from 'vue'
import FormField from '../../ui/components/FormField.vue'
import { callFields } from '../rules/contract-call.ts'
import type { CallForm, ReadCall } from '../rules/proposal-form.ts'

/** A function, from a signature or an ABI, and a field for each argument. `strict` shows the errors of empty fields. */
const props = defineProps<{ read: ReadCall; strict: boolean }>()
const form = defineModel<CallForm>({ required: true })
const fields = computed(() => (props.read.signature ? callFields(props.read.signature) : []))
const textOf = (event: Event): string => (event.target as HTMLInputElement).value

function setArgument(key: string, event: Event): void {
  form.value = { ...form.value, args: { ...form.value.args, [key]: textOf(event) } }
}

function hintOf(type: string): string | undefined {
  if (type.endsWith(']')) return 'A list in JSON, such as ["a", "b"].'
  return type.includes('int') ? 'A whole number. Amounts are in base units: 1.5e18 is 1.5 at 18 decimals.' : undefined
}
</script>

<template>
  <FormField
    v-slot="field"
    label="Function or ABI"
    hint="A signature, such as setFee(uint256 fee), or the contract’s ABI in JSON."
    :error="strict || form.abi ? read.abiError : undefined"
  >
    <textarea
      v-bind="field"
      :value="form.abi"
      class="mono"
      rows="2"
      spellcheck="false"
      @input="form = { ...form, abi: textOf($event) }"
    />
  </FormField>
  <FormField
    v-if="read.functions.length > 1"
    v-slot="field"
    label="Function to call"
    :error="strict ? read.choiceError : undefined"
  >
    <select v-bind="field" :value="read.signature" @change="form = { ...form, chosen: textOf($event), args: {} }">
      <option v-for="signature in read.functions" :key="signature">{{ signature }}</option>
    </select>
  </FormField>
  <FormField
    v-for="{ key, name, type } in fields"
    :key="key"
    v-slot="field"
    :label="`${name} (${type})`"
    :hint="hintOf(type)"
    :error="strict || form.args[key] ? read.argumentErrors[key] : undefined"
  >
    <select v-if="type === 'bool'" v-bind="field" :value="form.args[key]" @change="setArgument(key, $event)">
      <option>true</option>
      <option>false</option>
    </select>
    <input
      v-else
      v-bind="field"
      :value="form.args[key]"
      class="mono"
      autocomplete="off"
      spellcheck="false"
      @input="setArgument(key, $event)"
    />
  </FormField>
</template>
