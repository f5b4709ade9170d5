<script setup lang="ts">
import type { Draft } from '../composables/useDraft.ts'
import NoticeBox from './NoticeBox.vue'

defineProps<{ draft: Draft }>()
</script>

<template>
  <NoticeBox v-if="draft.restored" data-testid="draft">
    This is the draft that you left here.
    <button type="button" class="link" @click="draft.discard()">Start afresh</button>
  </NoticeBox>
</template>
