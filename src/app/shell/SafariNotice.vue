<script setup lang="ts">
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { dismissSafariNotice } from './safari-storage.ts'

const emit = defineEmits<{ dismiss: [] }>()

function dismiss(): void {
  dismissSafariNotice()
  emit('dismiss')
}
</script>

<template>
  <NoticeBox data-testid="safari">
    <p>
      Safari, like every browser on an iPhone, can erase a site’s data after seven days without a visit. That includes
      your chat keys, chats and private polls.
    </p>
    <p class="row">
      <RouterLink to="/settings?backup" class="button small" @click="dismiss">Back up now</RouterLink>
      <button type="button" class="button small quiet" @click="dismiss">Not now</button>
    </p>
  </NoticeBox>
</template>

<style scoped>
.row {
  margin-top: var(--space-2);
}
</style>
