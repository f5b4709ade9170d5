<script setup lang="ts">
import { shallowRef } from 'vue'
import type { PollTerms } from '../protocol/poll.ts'
import type { Result } from '../rules/result.ts'
import { objectionWords, type Units } from '../wording.ts'
import BallotRow from './BallotRow.vue'

defineProps<{ poll: PollTerms; result: Result; token?: Units }>()
const room = shallowRef(10)
</script>

<template>
  <section class="card stack dispute" data-testid="dispute">
    <h2>Why this result is disputed</h2>
    <p class="muted">
      The author’s certificate does not match what your browser holds. Save the result file as evidence.
    </p>
    <ul class="list">
      <template v-for="(objection, index) in result.objections.slice(0, room)" :key="index">
        <li v-if="objection.kind === 'totals'">{{ objectionWords.totals }}</li>
        <BallotRow
          v-else
          :poll="poll"
          :ballot="objection.entry.value"
          :token="token"
          :note="objectionWords[objection.kind]"
          bare
        />
      </template>
    </ul>
    <button v-if="result.objections.length > room" class="button" @click="room += 50">
      Show more ({{ (result.objections.length - room).toLocaleString() }})
    </button>
  </section>
</template>

<style scoped>
.dispute {
  border-color: var(--bad);
}
</style>
