<script setup lang="ts">
import { refDebounced } from '@vueuse/core'
import { shallowRef, watch } from 'vue'
import FormField from '../../ui/components/FormField.vue'

/** Tells of the list at every change. While someone is typing, there is none. */
defineProps<{ error?: string }>()
const emit = defineEmits<{ list: [list: Blob | undefined] }>()
/** A browser takes seconds to lay out a very long text in a field. */
const longestInField = 100_000

const text = shallowRef('')
const paused = refDebounced(text, 300)
const file = shallowRef<File>()
watch([text, paused, file], ([now, settled, chosen]) => {
  emit('list', chosen ?? (now === settled && now.trim() ? new Blob([now]) : undefined))
})

function choose(event: Event): void {
  const input = event.target as HTMLInputElement
  file.value = input.files?.[0] ?? file.value
  // Otherwise choosing the same file again, once mended, would go unnoticed.
  input.value = ''
}

function paste(event: ClipboardEvent): void {
  const pasted = event.clipboardData?.getData('text/plain') ?? ''
  if (pasted.length <= longestInField) return
  event.preventDefault()
  const { value, selectionStart, selectionEnd } = event.target as HTMLTextAreaElement
  file.value = new File([value.slice(0, selectionStart), pasted, value.slice(selectionEnd)], 'Pasted list')
}
</script>

<template>
  <div class="card stack">
    <div v-if="file" class="stack tight">
      <p class="row spread nowrap">
        <strong
          ><bdi>{{ file.name }}</bdi></strong
        >
        <button type="button" class="button small" @click="file = undefined">Remove</button>
      </p>
      <p v-if="error" class="small problem" role="alert">{{ error }}</p>
    </div>
    <FormField
      v-else
      v-slot="field"
      label="Addresses and amounts"
      hint="One recipient a line, or addresses alone to give everyone the same. You can paste from a spreadsheet."
      :error="error"
    >
      <textarea
        v-model="text"
        v-bind="field"
        rows="7"
        wrap="off"
        class="mono"
        dir="ltr"
        placeholder="0x… 100&#10;0x… 12.5"
        spellcheck="false"
        @paste="paste"
      />
    </FormField>
    <div class="row">
      <label class="button"> Choose a file<input type="file" class="visually-hidden" @change="choose" /> </label>
      <span class="small muted">CSV or text, up to {{ (10_000).toLocaleString() }} rows and 5 MB.</span>
    </div>
  </div>
</template>

<style scoped>
.problem {
  color: var(--bad);
}
label {
  position: relative;
}
label:has(:focus-visible) {
  outline: 2px solid var(--accent);
  outline-offset: 2px;
}
label input.visually-hidden {
  width: 1px;
  min-height: 0;
  padding: 0;
}
</style>
