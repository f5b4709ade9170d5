<script setup lang="ts">
import type { PollTerms } from '../protocol/poll.ts'
import { methodWords, tokenWords, type Units } from '../wording.ts'

defineProps<{ poll: Pick<PollTerms, 'method' | 'weighted' | 'minToken' | 'seal'>; token?: Units; summed: boolean }>()
</script>

<template>
  <p class="small">
    <strong>{{ methodWords[poll.method].name }}.</strong> {{ methodWords[poll.method].rule }}
    <template v-if="poll.weighted">A vote weighs as much as the {{ summed ? 'power' : 'tokens' }} behind it.</template>
    <template v-else-if="poll.minToken > 0n"
      >Each holder of at least <bdi>{{ tokenWords(poll.minToken, token) }}</bdi> has one vote.</template
    >
    <template v-else>Each wallet has one vote. Wallets are free to make, so one person can vote many times.</template>
    {{ poll.seal ? 'Choices and reasons are sealed until the poll has ended, and public afterwards.' : '' }}
    {{ summed ? 'Power is the sum of these sources:' : '' }}
  </p>
</template>
