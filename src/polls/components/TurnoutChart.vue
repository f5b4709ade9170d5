<script setup lang="ts">
import { computed } from 'vue'
import { formatMoment } from '../../ui/format/time.ts'
import { useWaku } from '../../waku/store.ts'
import type { PollTerms } from '../protocol/poll.ts'
import type { Counted } from '../rules/eligibility.ts'
import { turnoutOverTime } from '../rules/turnout.ts'
import { weightWords, type Units } from '../wording.ts'

const props = defineProps<{ poll: PollTerms; counted: Counted[]; token?: Units }>()
const waku = useWaku()
const steps = 100
const until = computed(() => Math.min(props.poll.endTime, Math.ceil(waku.now / 30_000) * 30_000))
const totals = computed(() => turnoutOverTime(props.counted, props.poll.timestamp, until.value, steps))
const top = computed(() => totals.value.at(-1)!)
const line = computed(() =>
  totals.value.reduce((path, total, x) => `${path}H${x}V${100 - Number((total * 960n) / top.value) / 10}`, 'M0 100'),
)
</script>

<template>
  <section class="card stack tight" data-testid="turnout">
    <div class="row spread">
      <h2>Turnout over time</h2>
      <bdi class="small muted">{{ weightWords(poll, top, token) }}</bdi>
    </div>
    <svg
      viewBox="0 0 100 100"
      preserveAspectRatio="none"
      role="img"
      :aria-label="`Turnout rose to ${weightWords(poll, top, token)}`"
    >
      <path :d="`${line}V100z`" class="area" />
      <path :d="line" class="line" />
    </svg>
    <p class="row spread small muted">
      <span>{{ formatMoment(poll.timestamp) }}</span>
      <span class="end">{{ until < poll.endTime ? 'Now' : formatMoment(until) }}</span>
    </p>
  </section>
</template>

<style scoped>
svg {
  width: 100%;
  height: 120px;
  overflow: visible;
}
.end {
  margin-inline-start: auto;
}
.area {
  fill: var(--accent-soft);
}
.line {
  fill: none;
  stroke: var(--accent);
  stroke-width: 2;
  vector-effect: non-scaling-stroke;
}
</style>
