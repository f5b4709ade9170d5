<script setup lang="ts">
import { computed } from 'vue'
import PagedList from '../../ui/components/PagedList.vue'
import type { PollTerms } from '../protocol/poll.ts'
import type { Objection } from '../rules/dispute.ts'
import type { Result } from '../rules/result.ts'
import { objectionWords, type Units } from '../wording.ts'
import BallotRow from './BallotRow.vue'

const props = defineProps<{ poll: PollTerms; result: Result; token?: Units }>()
const isDisputed = computed(() => props.result.phase === 'disputed')
const rows = computed((): Objection[] =>
  isDisputed.value ? props.result.objections : props.result.contested.map((entry) => ({ kind: 'contested', entry })),
)
const explanation = computed(() => {
  const { doubts, witnesses } = props.result
  if (rows.value.some(({ kind }) => kind !== 'contested')) {
    return 'The signed result does not match what your browser holds. Save the result file as evidence.'
  }
  const unknown =
    'Your browser did not see the whole poll, so it cannot tell whether these were in time, and does not count them.'
  if (witnesses.some(({ named, agrees }) => named && agrees))
    return `${unknown} A named witness has signed the result without them.`
  return doubts.length === 0 ? `${unknown} They would not change the outcome.` : unknown
})
</script>

<template>
  <section class="card stack" :class="{ disputed: isDisputed }" data-testid="dispute">
    <h2>{{ isDisputed ? 'Why this result is disputed' : 'Ballots said to be left out' }}</h2>
    <p class="muted">{{ explanation }}</p>
    <PagedList v-slot="{ count }" :total="rows.length">
      <template v-for="({ kind, entry }, index) in rows.slice(0, count)" :key="index">
        <BallotRow v-if="entry" :poll="poll" :ballot="entry.value" :token="token" :note="objectionWords[kind]" bare />
        <li v-else>{{ objectionWords[kind] }}</li>
      </template>
    </PagedList>
  </section>
</template>

<style scoped>
.disputed {
  border-color: var(--bad);
}
</style>
