<script setup lang="ts">
import type { PollTerms } from '../protocol/poll.ts'

defineProps<{ poll: PollTerms }>()
const choice = defineModel<number[]>({ required: true })

function toggle(answer: number): void {
  choice.value = choice.value.includes(answer)
    ? choice.value.filter((one) => one !== answer)
    : [...choice.value, answer]
}
</script>

<template>
  <!-- The rows keep their places, so a finger or the keyboard's focus never has one move away from under it. -->
  <button
    v-for="(answer, index) in poll.answers"
    :key="index"
    type="button"
    class="option"
    :class="{ chosen: choice.includes(index) }"
    :aria-pressed="choice.includes(index)"
    @click="toggle(index)"
  >
    <span class="place" aria-hidden="true">{{ choice.indexOf(index) + 1 || '' }}</span>
    <bdi class="grow">{{ answer }}</bdi>
    <span v-if="choice.includes(index)" class="visually-hidden">, place {{ choice.indexOf(index) + 1 }}</span>
  </button>
  <p class="row spread small muted">
    <span>Rank as many as you like. Choose one again to take it out.</span>
    <button v-if="choice.length > 0" type="button" class="link" @click="choice = []">Start over</button>
  </p>
</template>

<style scoped>
.option {
  text-align: start;
  cursor: pointer;
}
.place {
  display: grid;
  flex: none;
  place-items: center;
  min-width: 28px;
  height: 28px;
  border: 1px dashed var(--border-strong);
  border-radius: 14px;
  font-size: 0.875rem;
  font-weight: 700;
}
.chosen .place {
  border: 0;
  background: var(--accent);
  color: var(--on-accent);
}
</style>
