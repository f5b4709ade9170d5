<script setup lang="ts">
import { listChains } from '../../chain/chains.ts'
import FormField from './FormField.vue'

const chainId = defineModel<number>({ required: true })
const chains = listChains()
</script>

<template>
  <FormField v-if="chains.length > 1" v-slot="field" label="Chain">
    <select v-model="chainId" v-bind="field">
      <option v-for="chain in chains" :key="chain.id" :value="chain.id">{{ chain.name }}</option>
    </select>
  </FormField>
</template>
