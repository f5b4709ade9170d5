<script setup lang="ts">
import { computed } from 'vue'
import MeterBar from '../../ui/components/MeterBar.vue'
import { formatShare } from '../../ui/format/text.ts'
import { sum, type Tally } from '../methods/tally.ts'
import type { PollTerms } from '../protocol/poll.ts'
import { weightWords, type Units } from '../wording.ts'

const props = defineProps<{ poll: PollTerms; tally: Tally; token?: Units }>()
const totals = computed(() => props.tally.rounds?.map(({ scores }) => sum(scores)) ?? [])
/** The last round in which each answer stood. */
const lastRound = computed(() =>
  props.poll.answers.map((_, answer) => {
    const round = props.tally.rounds?.findIndex(({ eliminated }) => eliminated.includes(answer)) ?? -1
    return round < 0 ? Infinity : round
  }),
)

function match(a: number, b: number): { word: string; tone: string; share: string } {
  const [mine, theirs] = [props.tally.pairwise![a]![b]!, props.tally.pairwise![b]![a]!]
  const [word, tone] = mine > theirs ? ['Wins', 'good'] : mine < theirs ? ['Loses', 'bad'] : ['Draw', '']
  return { word, tone, share: formatShare(mine, mine + theirs) }
}
</script>

<template>
  <section v-if="tally.winners.length > 0 && (tally.rounds || tally.pairwise)" class="card stack">
    <h2>{{ tally.rounds ? 'Rounds' : 'Head to head' }}</h2>
    <p class="small muted">
      <template v-if="tally.rounds">When an answer drops out, its ballots move to their next choice.</template>
      <template v-else>How the answer in each row fares against the answer in each column.</template>
    </p>
    <div class="scroll-x" tabindex="0" role="group" aria-label="Table">
      <table v-if="tally.rounds" data-testid="rounds">
        <thead>
          <tr>
            <th scope="col">Answer</th>
            <th v-for="(_, round) in tally.rounds" :key="round" scope="col">Round {{ round + 1 }}</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="(answer, index) in poll.answers" :key="index">
            <th scope="row">
              <bdi>{{ answer }}</bdi>
            </th>
            <td v-for="({ scores }, round) in tally.rounds" :key="round" class="small">
              <template v-if="round <= lastRound[index]!">
                <bdi>{{ weightWords(poll, scores[index]!, token) }}</bdi>
                <MeterBar
                  :part="scores[index]!"
                  :whole="totals[round]!"
                  :tone="round === lastRound[index] ? 'bad' : 'accent'"
                />
              </template>
              <span v-else class="muted">Out</span>
            </td>
          </tr>
        </tbody>
      </table>
      <table v-else data-testid="pairwise">
        <thead>
          <tr>
            <th scope="col">Answer</th>
            <th v-for="(answer, index) in poll.answers" :key="index" scope="col">
              <bdi>{{ answer }}</bdi>
            </th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="(answer, a) in poll.answers" :key="a">
            <th scope="row">
              <bdi>{{ answer }}</bdi>
            </th>
            <td v-for="(_, b) in poll.answers" :key="b">
              <span v-if="a !== b" class="badge" :class="match(a, b).tone"
                >{{ match(a, b).word }} {{ match(a, b).share }}</span
              >
            </td>
          </tr>
        </tbody>
      </table>
    </div>
  </section>
</template>

<style scoped>
th,
td {
  min-width: 6.5rem;
}
th {
  max-width: 14rem;
}
td {
  white-space: nowrap;
}
</style>
