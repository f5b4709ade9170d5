<script setup lang="ts">
import { shallowRef } from 'vue'
import AppIcon from './AppIcon.vue'

const props = defineProps<{ text: string; label: string }>()
const outcome = shallowRef<'Copied' | 'Select it and copy by hand'>()

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(props.text)
    outcome.value = 'Copied'
  } catch {
    outcome.value = 'Select it and copy by hand'
  }
  setTimeout(() => (outcome.value = undefined), 2500)
}
</script>

<template>
  <button type="button" class="button" @click="copy">
    <AppIcon :name="outcome === 'Copied' ? 'check' : 'copy'" />
    <span aria-live="polite">{{ outcome ?? label }}</span>
  </button>
</template>
