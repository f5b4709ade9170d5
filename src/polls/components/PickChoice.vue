<script setup lang="ts">
import type { PollTerms } from '../protocol/poll.ts'

const props = defineProps<{ poll: PollTerms }>()
const choice = defineModel<number[]>({ required: true })
const several = props.poll.method === 'approval'

function toggle(answer: number): void {
  const others = several ? choice.value.filter((one) => one !== answer) : []
  choice.value = several && choice.value.includes(answer) ? others : [...others, answer].sort((a, b) => a - b)
}
</script>

<template>
  <label v-for="(answer, index) in poll.answers" :key="index" class="option">
    <input
      :type="several ? 'checkbox' : 'radio'"
      name="answer"
      :checked="choice.includes(index)"
      @change="toggle(index)"
    />
    <bdi class="grow">{{ answer }}</bdi>
  </label>
</template>
