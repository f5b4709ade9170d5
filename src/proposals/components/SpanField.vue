<script setup lang="ts">
import FormField from '../../ui/components/FormField.vue'
import type { Span } from '../rules/governor-form.ts'

defineProps<{ label: string; hint: string; error?: string }>()
const span = defineModel<Span>({ required: true })

function change(field: keyof Span, event: Event): void {
  span.value = { ...span.value, [field]: (event.target as HTMLInputElement).value }
}
</script>

<template>
  <FormField v-slot="field" :label="label" :hint="hint" :error="error">
    <div class="row nowrap">
      <input
        v-bind="field"
        :value="span.count"
        inputmode="decimal"
        autocomplete="off"
        @input="change('count', $event)"
      />
      <span v-if="span.unit === 'blocks'" class="unit">blocks</span>
      <select v-else :value="span.unit" :aria-label="`${label}: unit`" @change="change('unit', $event)">
        <option>minutes</option>
        <option>hours</option>
        <option>days</option>
      </select>
    </div>
  </FormField>
</template>

<style scoped>
.unit {
  white-space: nowrap;
}
</style>
