<script setup lang="ts">
import { onMounted, useId, useTemplateRef } from 'vue'
import AppIcon from './AppIcon.vue'

/** Open while it is mounted: render it under `v-if`. */
defineProps<{ title: string }>()
defineEmits<{ close: [] }>()
const dialog = useTemplateRef('dialog')
const id = useId()
onMounted(() => dialog.value?.showModal())
</script>

<template>
  <Teleport to="body">
    <dialog ref="dialog" :aria-labelledby="id" @close="$emit('close')" @mousedown.self="dialog?.close()">
      <div class="stack">
        <div class="row spread nowrap">
          <h2 :id="id">{{ title }}</h2>
          <button type="button" class="button icon small quiet" aria-label="Close" @click="dialog?.close()">
            <AppIcon name="close" />
          </button>
        </div>
        <slot />
      </div>
    </dialog>
  </Teleport>
</template>

<style scoped>
dialog {
  width: min(28rem, 100vw - 24px);
  max-width: none;
  padding: 0;
  border: 1px solid var(--border);
  border-radius: var(--radius);
  background: var(--surface);
  color: inherit;
  box-shadow: var(--shadow);
}
dialog > div {
  padding: 20px;
}
dialog::backdrop {
  background: rgb(10 10 20 / 55%);
}
</style>
