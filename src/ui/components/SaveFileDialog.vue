<script setup lang="ts">
import { useAction } from '../composables/useAction.ts'
import { useLoaded } from '../composables/useLoaded.ts'
import AppIcon from './AppIcon.vue'
import CopyButton from './CopyButton.vue'
import ModalDialog from './ModalDialog.vue'
import NoticeBox from './NoticeBox.vue'
import UserText from './UserText.vue'

const props = defineProps<{ file: File }>()
const emit = defineEmits<{ close: []; download: [] }>()
const canShare = navigator.canShare?.({ files: [props.file] }) ?? false
// The text is read ahead, because Safari lets a page copy only while it handles the tap.
const text = useLoaded(
  () => (/^text\/|json$/.test(props.file.type) ? props.file.name : undefined),
  () => props.file.text(),
)

const share = useAction(async () => {
  try {
    await navigator.share({ files: [props.file] })
    emit('close')
  } catch (cause) {
    const closedTheSheet = cause instanceof DOMException && cause.name === 'AbortError'
    if (!closedTheSheet) throw new Error('This browser would not share the file. Try another button.', { cause })
  }
})
</script>

<template>
  <ModalDialog title="Save the file" @close="emit('close')">
    <p class="mono"><UserText :text="file.name" /></p>
    <p class="muted">
      A browser inside an app often cannot download.
      {{ canShare ? 'Share the file to keep it.' : 'If you download it, check that it has arrived.' }}
    </p>
    <NoticeBox v-if="share.error" tone="bad">{{ share.error }}</NoticeBox>
    <div class="stack tight">
      <button v-if="canShare" type="button" class="button primary" @click="share.run()">
        <AppIcon name="share" />Share…
      </button>
      <CopyButton v-if="text.value" :text="text.value" label="Copy its text" />
      <button type="button" class="button" @click="emit('download')"><AppIcon name="download" />Try to download</button>
    </div>
  </ModalDialog>
</template>
