<script setup lang="ts">
import { withoutOverrides } from '../format/text.ts'

defineProps<{ text: string }>()
</script>

<template>
  <bdi>{{ withoutOverrides(text) }}</bdi>
</template>
