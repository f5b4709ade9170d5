<script setup lang="ts">
import { refAutoReset } from '@vueuse/core'
import AppIcon from './AppIcon.vue'

const props = defineProps<{ text: string; label: string }>()
const outcome = refAutoReset<'Copied' | 'Select it and copy by hand' | undefined>(undefined, 2500)

async function copy(): Promise<void> {
  try {
    await navigator.clipboard.writeText(props.text)
    outcome.value = 'Copied'
  } catch {
    outcome.value = 'Select it and copy by hand'
  }
}
</script>

<template>
  <button type="button" class="button" @click="copy">
    <AppIcon :name="outcome === 'Copied' ? 'check' : 'copy'" />
    <span aria-live="polite">{{ outcome ?? label }}</span>
  </button>
</template>
