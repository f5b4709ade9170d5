<script setup lang="ts">
import EmptyState from '../../ui/components/EmptyState.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'

useTitle(() => 'Not found')
</script>

<template>
  <EmptyState page icon="alert" title="There is no such page">
    If you followed a link, it may be damaged or cut short. Ask for it again.
    <template #action><RouterLink to="/" class="button">See the polls</RouterLink></template>
  </EmptyState>
</template>
