<script setup lang="ts">
import { findChain } from '../../chain/chains.ts'
import FormField from '../../ui/components/FormField.vue'

defineProps<{ label: string; chainId: number; error?: string }>()
const text = defineModel<string>({ required: true })
</script>

<template>
  <FormField v-slot="field" :label="label" :error="error">
    <input
      v-model="text"
      v-bind="field"
      :placeholder="findChain(chainId)?.ens ? '0x… or name.eth' : '0x…'"
      class="mono"
      dir="ltr"
      autocomplete="off"
      autocapitalize="off"
      spellcheck="false"
    />
  </FormField>
</template>
