<script setup lang="ts">
import AppIcon from './AppIcon.vue'

const { tone = 'info' } = defineProps<{ tone?: 'info' | 'good' | 'warn' | 'bad' }>()
const icons = { info: 'info', good: 'check', warn: 'alert', bad: 'alert' } as const
</script>

<template>
  <div class="notice" :class="tone" :role="tone === 'bad' ? 'alert' : 'status'">
    <AppIcon :name="icons[tone]" />
    <div class="grow"><slot /></div>
  </div>
</template>

<style scoped>
.notice {
  display: flex;
  gap: 10px;
  padding: var(--space-3) 14px;
  border-radius: var(--radius-small);
  background: var(--surface-2);
  font-size: 0.9375rem;
}
.notice > svg {
  margin-top: 2px;
  color: var(--tone, var(--muted));
}
.good {
  --tone: var(--good);
  background: var(--good-soft);
}
.warn {
  --tone: var(--warn);
  background: var(--warn-soft);
}
.bad {
  --tone: var(--bad);
  background: var(--bad-soft);
}
</style>
