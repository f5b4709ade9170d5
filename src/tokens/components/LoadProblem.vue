<script setup lang="ts">
import type { Loaded } from '../../ui/composables/useLoaded.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'

defineProps<{ of: Loaded<unknown> }>()
</script>

<template>
  <NoticeBox v-if="of.error" tone="bad">
    {{ of.error }} <button type="button" class="link" @click="of.reload">Try again</button>
  </NoticeBox>
</template>
