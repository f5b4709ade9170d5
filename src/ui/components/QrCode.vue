<script setup lang="ts">
import { encode } from 'uqr'
import { computed } from 'vue'

const props = defineProps<{ text: string }>()
/** What the largest QR code holds. */
const capacity = 2953

const code = computed(() => {
  if (new TextEncoder().encode(props.text).length > capacity) return undefined
  const { data, size } = encode(props.text, { ecc: 'L', border: 4 })
  return { size, path: data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : ''))).join('') }
})
</script>

<template>
  <svg v-if="code" :viewBox="`0 0 ${code.size} ${code.size}`" role="img" aria-label="QR code of the link">
    <path :d="code.path" />
  </svg>
  <p v-else class="small muted">This link is too long for a QR code. Copy it instead.</p>
</template>

<style scoped>
svg {
  width: min(100%, 19rem);
  margin-inline: auto;
  border-radius: var(--radius-small);
  background: #fff;
  fill: #000;
  shape-rendering: crispEdges;
}
</style>
