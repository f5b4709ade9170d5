<script setup lang="ts">
import { nextTick, useTemplateRef } from 'vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import { limits } from '../protocol/poll.ts'

defineProps<{ error?: string }>()
const answers = defineModel<string[]>({ required: true })
const fieldset = useTemplateRef('fieldset')

async function splice(index: number, remove: number, added: string[], focus: number): Promise<void> {
  answers.value = answers.value.toSpliced(index, remove, ...added)
  await nextTick()
  fieldset.value?.querySelectorAll('input')[focus]?.focus()
}

function next(index: number): void {
  const more = index === answers.value.length - 1 && answers.value.length < limits.answers
  void splice(index + 1, 0, more ? [''] : [], index + 1)
}

/** Several pasted lines become several answers. One past the limit is kept, for the form to say that it is too many. */
function paste(index: number, event: ClipboardEvent): void {
  const lines =
    event.clipboardData
      ?.getData('text')
      .split(/[\r\n]+/)
      .filter((line) => line.trim()) ?? []
  if (lines.length < 2 || answers.value[index]) return
  event.preventDefault()
  void splice(index, 1, lines.slice(0, limits.answers + 1), index)
}
</script>

<template>
  <fieldset ref="fieldset" class="stack tight">
    <legend>Answers</legend>
    <div v-for="(answer, index) in answers" :key="index" class="row nowrap">
      <input
        :value="answer"
        :aria-label="`Answer ${index + 1}`"
        :placeholder="`Answer ${index + 1}`"
        :aria-invalid="error && index === 0 ? true : undefined"
        dir="auto"
        autocomplete="off"
        @input="answers = answers.with(index, ($event.target as HTMLInputElement).value)"
        @keydown.enter.prevent="$event.isComposing || next(index)"
        @paste="paste(index, $event)"
      />
      <button
        v-if="answers.length > 2"
        type="button"
        class="button icon quiet"
        :aria-label="`Remove answer ${index + 1}`"
        @click="splice(index, 1, [], Math.max(0, index - 1))"
      >
        <AppIcon name="close" />
      </button>
    </div>
    <p v-if="error" class="small error" role="alert">{{ error }}</p>
    <p v-if="answers.length < limits.answers">
      <button type="button" class="button small" @click="next(answers.length - 1)">
        <AppIcon name="plus" />Add an answer
      </button>
    </p>
  </fieldset>
</template>

<style scoped>
.error {
  color: var(--bad);
}
</style>
