<script setup lang="ts">
import { computed } from 'vue'

/** A picture of a share. The number itself belongs in text beside it. */
const {
  part,
  whole,
  tone = 'accent',
} = defineProps<{
  part: bigint
  whole: bigint
  tone?: 'accent' | 'border-strong' | 'good' | 'bad'
}>()
const width = computed(() => `${whole === 0n ? 0 : Math.min(100, Number((part * 1000n) / whole) / 10)}%`)
</script>

<template>
  <div class="meter" aria-hidden="true"><div :style="{ width, background: `var(--${tone})` }" /></div>
</template>

<style scoped>
.meter {
  height: 8px;
  overflow: hidden;
  border-radius: 4px;
  background: var(--surface-2);
}
.meter > div {
  height: 100%;
  border-radius: 4px;
}
</style>
