<script setup lang="ts">
import { computed } from 'vue'
import { formatAmount } from '../../chain/amount.ts'
import { choices } from '../../contracts/ballots.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import { tokenWords } from '../../ui/format/token-amount.ts'
import { predictedOutcome } from '../rules/deadline.ts'
import { outcomeOf, quorumVotes } from '../rules/outcome.ts'
import type { Room } from '../store.ts'
import { doubtsOf, endWords, shownSupports, verdictWords } from '../wording.ts'
import SplitMeter from './SplitMeter.vue'

const props = defineProps<{ room: Room; stale: boolean }>()
const tones = ['bad', 'good', 'border-strong'] as const
const token = computed(() => props.room.governor.token)
const summary = computed(() => props.room.summary)
const open = computed(() => summary.value.phase === 'open')
const uncommitted = computed(() => props.room.prediction.uncommitted)
const shown = computed(() => (open.value ? props.room.prediction.totals : summary.value.totals))
const whole = computed(() => shown.value.reduce((sum, total) => sum + total))
const doubts = computed(() => doubtsOf(props.room))
const standing = computed(() => outcomeOf(summary.value.totals, summary.value.quorum))
const predicted = computed(() => predictedOutcome(props.room, props.room.prediction.totals))
const amount = (value: bigint): string => formatAmount(value, token.value.decimals)
</script>

<template>
  <section class="card stack" data-testid="totals" :data-complete="doubts.length === 0 && !stale">
    <h2>{{ open ? 'Votes so far' : 'Result' }}</h2>
    <p v-if="!open" data-testid="standing">
      <strong>{{ endWords(summary, standing) }}</strong>
    </p>
    <div
      v-for="support in shownSupports"
      :key="support"
      class="line"
      :data-testid="`total-${choices[support]}`"
      :data-committed="summary.totals[support]"
      :data-uncommitted="uncommitted[support]"
    >
      <p class="row spread">
        <strong>{{ choices[support] }}</strong>
        <span class="number">
          <bdi>{{ tokenWords(summary.totals[support], token) }}</bdi>
          <span v-if="open" class="small muted"> committed</span>
        </span>
      </p>
      <SplitMeter
        :firm="summary.totals[support]"
        :pending="open ? uncommitted[support] : 0n"
        :whole="whole"
        :tone="tones[support]"
      />
      <p v-if="open" class="small muted number more">
        + {{ amount(uncommitted[support]) }} uncommitted{{ doubts.length > 0 ? ' so far' : '' }}
      </p>
    </div>
    <div class="line" data-testid="quorum">
      <p class="row spread">
        <strong>Quorum</strong>
        <span class="number"
          >{{ amount(quorumVotes(summary.totals)) }} of <bdi>{{ tokenWords(summary.quorum, token) }}</bdi></span
        >
      </p>
      <SplitMeter
        :firm="quorumVotes(summary.totals)"
        :pending="open ? quorumVotes(uncommitted) : 0n"
        :whole="summary.quorum"
        tone="accent"
      />
      <p class="small muted">For and Abstain count towards it.</p>
    </div>
    <template v-if="open">
      <dl class="facts">
        <dt>As it stands</dt>
        <dd data-testid="standing">
          <strong>{{ verdictWords[standing].open }}</strong>
        </dd>
        <dt>If all were committed</dt>
        <dd data-testid="predicted">
          <strong>{{ verdictWords[predicted].open }}</strong>
          <span v-if="doubts.length > 0" class="muted"> (incomplete)</span>
        </dd>
      </dl>
      <NoticeBox v-if="doubts.length > 0" data-testid="doubts">{{ doubts.join(' ') }}</NoticeBox>
    </template>
    <NoticeBox
      v-else-if="summary.phase !== 'cancelled' && room.prediction.ready.length > 0"
      tone="warn"
      data-testid="missed"
    >
      Not committed in time, and so not counted: {{ counted(room.prediction.ready.length, 'ballot') }} ({{
        shownSupports.map((support) => `${amount(uncommitted[support])} ${choices[support]}`).join('; ')
      }}).
    </NoticeBox>
  </section>
</template>

<style scoped>
.line {
  display: grid;
  gap: var(--space-1);
}
.more {
  text-align: end;
}
</style>
