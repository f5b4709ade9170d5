<script setup lang="ts">
import AppIcon, { type IconName } from './AppIcon.vue'

/** With `page`, it stands for the whole page and carries its heading. */
defineProps<{ title: string; icon?: IconName; loading?: boolean; page?: boolean }>()
</script>

<template>
  <div class="empty" :role="loading ? 'status' : undefined">
    <span v-if="loading" class="spinner" />
    <span v-else-if="icon" class="mark"><AppIcon :name="icon" :size="24" /></span>
    <component :is="page ? 'h1' : 'p'" class="title">{{ title }}</component>
    <p v-if="$slots.default" class="muted"><slot /></p>
    <slot name="action" />
  </div>
</template>

<style scoped>
.empty {
  display: grid;
  justify-items: center;
  gap: var(--space-3);
  max-width: 32rem;
  margin-inline: auto;
  padding: var(--space-6) var(--space-4);
  text-align: center;
}
.mark {
  display: grid;
  place-items: center;
  width: 52px;
  height: 52px;
  border-radius: 50%;
  background: var(--surface-2);
  color: var(--muted);
}
.spinner {
  font-size: 1.5rem;
}
p.title {
  font-weight: 600;
}
</style>
