<script setup lang="ts">
import { computed, defineAsyncComponent } from 'vue'
import AppIcon from './AppIcon.vue'
import CopyButton from './CopyButton.vue'
import ModalDialog from './ModalDialog.vue'

const QrCode = defineAsyncComponent(() => import('./QrCode.vue'))

/** `path` is a route, such as `/poll/…`. `subject` is the title that the system's share sheet gets. */
const props = defineProps<{ title: string; path: string; subject?: string }>()
const url = computed(() => `${location.origin}${location.pathname}#${props.path}`)
const canShare = 'share' in navigator

function share(): void {
  // Closing the sheet rejects, and is no error.
  navigator.share({ title: props.subject, url: url.value }).catch(() => {})
}
</script>

<template>
  <ModalDialog :title="title">
    <slot />
    <QrCode :text="url" />
    <input
      :value="url"
      readonly
      aria-label="Link"
      class="small"
      @focus="($event.target as HTMLInputElement).select()"
    />
    <div class="row">
      <CopyButton :text="url" label="Copy link" class="primary grow" />
      <button v-if="canShare" type="button" class="button grow" @click="share"><AppIcon name="share" />Share…</button>
    </div>
  </ModalDialog>
</template>
