<script setup lang="ts">
import { computed } from 'vue'
import { fromHex } from '../../chain/bytes.ts'
import { logoUrl } from '../rules/logo.ts'

/** `logo` is in hex. Anything but a small PNG or JPEG draws nothing. */
const props = defineProps<{ logo: string; size: number }>()
const url = computed(() => logoUrl(fromHex(props.logo)))
</script>

<template>
  <img v-if="url" :src="url" :width="size" :height="size" alt="" data-testid="logo" />
</template>

<style scoped>
img {
  flex: none;
  border-radius: var(--radius-small);
  object-fit: cover;
}
</style>
