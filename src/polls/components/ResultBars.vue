<script setup lang="ts">
import { computed } from 'vue'
import { formatAmount } from '../../chain/amount.ts'
import MeterBar from '../../ui/components/MeterBar.vue'
import { formatShare } from '../../ui/format/text.ts'
import { largest, sum, type Tally } from '../methods/tally.ts'
import type { PollTerms } from '../protocol/poll.ts'
import { weightWords, type Units } from '../wording.ts'

const props = defineProps<{ poll: PollTerms; tally: Tally; turnout?: bigint; token?: Units }>()

/** What a full bar stands for: everyone's approval, every match won, or all of the votes. */
const whole = computed(() => {
  const { poll, tally, turnout } = props
  if (poll.method === 'approval') return turnout ?? largest(tally.scores)
  return poll.method === 'copeland' ? BigInt(poll.answers.length - 1) * tally.scale : sum(tally.scores)
})
/** An approval's share is of the turnout, which a certificate does not give. */
const hasShares = computed(() => props.poll.method !== 'approval' || props.turnout !== undefined)
const rows = computed(() =>
  props.tally.scores
    .map((score, index) => ({ score, index, answer: props.poll.answers[index]! }))
    .sort((a, b) => (a.score === b.score ? 0 : a.score > b.score ? -1 : 1)),
)

function figure(score: bigint): string {
  const { poll, tally, token } = props
  if (poll.method === 'copeland')
    return `${formatAmount((score * 10n) / tally.scale, 1)} of ${poll.answers.length - 1} wins`
  if (poll.method !== 'quadratic') return weightWords(poll, score, token, tally.scale)
  // A square of roots is no amount of the token.
  return `${formatAmount((score * 100n) / tally.scale, 2 + (poll.weighted ? (token?.decimals ?? 0) : 0), { maxFraction: 2 })} points`
}
</script>

<template>
  <ol class="stack bars">
    <li v-for="{ score, index, answer } in rows" :key="index" :data-testid="`score-${index}`" :data-score="score">
      <span class="row spread nowrap">
        <bdi :class="{ leads: tally.winners.includes(index) }">{{ answer }}</bdi>
        <strong v-if="hasShares" class="number share">{{ formatShare(score, whole) }}</strong>
      </span>
      <MeterBar :part="score" :whole="whole" :tone="tally.winners.includes(index) ? 'accent' : 'border-strong'" />
      <bdi class="small muted number">{{ figure(score) }}</bdi>
    </li>
  </ol>
</template>

<style scoped>
.bars {
  gap: var(--space-3);
  margin: 0;
  padding: 0;
  list-style: none;
}
li {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: var(--space-1);
}
.leads {
  font-weight: 600;
}
.share {
  white-space: nowrap;
}
</style>
