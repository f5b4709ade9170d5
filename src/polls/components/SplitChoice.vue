<script setup lang="ts">
import { computed } from 'vue'
import { formatShare } from '../../ui/format/text.ts'
import type { PollTerms } from '../protocol/poll.ts'

defineProps<{ poll: PollTerms }>()
const choice = defineModel<number[]>({ required: true })
const valid = computed(() => choice.value.map((share) => (Number.isInteger(share) && share > 0 ? BigInt(share) : 0n)))
const total = computed(() => valid.value.reduce((sum, share) => sum + share, 0n))

/** What is no whole number stays as it is, for the form to refuse: it is never rounded. */
function type(answer: number, { target }: Event): void {
  const text = (target as HTMLInputElement).value.trim()
  choice.value = choice.value.with(answer, /^\d*$/.test(text) ? Number(text) : NaN)
}

function step(answer: number, by: number): void {
  choice.value = choice.value.with(answer, Math.max(0, (choice.value[answer] || 0) + by))
}
</script>

<template>
  <div v-for="(answer, index) in poll.answers" :key="index" class="option" :class="{ chosen: valid[index] }">
    <bdi class="answer">{{ answer }}</bdi>
    <span class="row nowrap">
      <button type="button" class="button icon small" :aria-label="`Less for ${answer}`" @click="step(index, -1)">
        −
      </button>
      <input
        :value="Number.isNaN(choice[index]) ? '' : choice[index]"
        inputmode="numeric"
        :aria-label="`Shares for ${answer}`"
        :aria-invalid="Number.isNaN(choice[index])"
        @change="type(index, $event)"
      />
      <button type="button" class="button icon small" :aria-label="`More for ${answer}`" @click="step(index, 1)">
        +
      </button>
      <span class="share small number">{{ formatShare(valid[index]!, total) }}</span>
    </span>
  </div>
</template>

<style scoped>
.option {
  flex-wrap: wrap;
  justify-content: end;
  row-gap: var(--space-1);
}
.answer {
  flex: 1 1 9rem;
}
.option input {
  width: 4rem;
  min-height: 36px;
  padding: var(--space-1);
  text-align: center;
}
.share {
  width: 3.25rem;
  text-align: end;
  white-space: nowrap;
}
</style>
