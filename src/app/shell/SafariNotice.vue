<script setup lang="ts">
import { shallowRef } from 'vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { dismissSafariNotice, isSafariNoticeDue } from './safari-storage.ts'

const isDue = shallowRef(isSafariNoticeDue())

function dismiss(): void {
  dismissSafariNotice()
  isDue.value = false
}
</script>

<template>
  <NoticeBox v-if="isDue" data-testid="safari">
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
