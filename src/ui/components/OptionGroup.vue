<script setup lang="ts" generic="Value extends string">
import { useId } from 'vue'

defineProps<{ legend: string; options: Record<Value, { name: string; rule: string }> }>()
const chosen = defineModel<Value>({ required: true })
const group = useId()
</script>

<template>
  <fieldset class="stack tight">
    <legend>{{ legend }}</legend>
    <label v-for="value in Object.keys(options) as Value[]" :key="value" class="option">
      <input v-model="chosen" type="radio" :name="group" :value="value" />
      <span
        >{{ options[value].name }}<small>{{ options[value].rule }}</small></span
      >
    </label>
  </fieldset>
</template>
