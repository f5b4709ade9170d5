<script setup lang="ts">
/** A share of which one part is firm and one, drawn striped, is not. The numbers belong in text beside it. */
const props = defineProps<{ firm: bigint; pending: bigint; whole: bigint; tone: string }>()
const width = (part: bigint): string =>
  `${props.whole === 0n ? 0 : Math.min(100, Number((part * 1000n) / props.whole) / 10)}%`
</script>

<template>
  <div class="meter" aria-hidden="true" :style="{ color: `var(--${tone})` }">
    <div class="firm" :style="{ width: width(firm) }" />
    <div class="pending" :style="{ width: width(pending) }" />
  </div>
</template>

<style scoped>
.meter {
  display: flex;
  height: 8px;
  overflow: hidden;
  border-radius: 4px;
  background: var(--surface-2);
}
.meter > div {
  flex: none;
  transition: width 0.3s;
}
.firm {
  background: currentColor;
}
.pending {
  background: repeating-linear-gradient(120deg, currentColor 0 2px, transparent 2px 6px);
}
</style>
