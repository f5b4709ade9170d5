<script setup lang="ts">
import EmptyState from '../../ui/components/EmptyState.vue'

defineProps<{ message: string }>()
</script>

<template>
  <main>
    <EmptyState page icon="alert" title="Hustings cannot start">{{ message }}</EmptyState>
  </main>
</template>
