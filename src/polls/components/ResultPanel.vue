<script setup lang="ts">
import { computed, defineAsyncComponent } from 'vue'
import MeterBar from '../../ui/components/MeterBar.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import type { PollTerms } from '../protocol/poll.ts'
import { isPassing, type Result } from '../rules/result.ts'
import { doubtWords, phaseWords, weightWords, type Units } from '../wording.ts'
import { figuresToRecount } from '../rules/signed-figures.ts'
import RecountProgress from './RecountProgress.vue'
import ResultBars from './ResultBars.vue'
import AppIcon from '../../ui/components/AppIcon.vue'
import { formatMoment } from '../../ui/format/time.ts'
import { useWaku } from '../../waku/store.ts'
import { unsealTime } from '../protocol/version2.ts'

const ResultBasis = defineAsyncComponent(() => import('./ResultBasis.vue'))

const props = defineProps<{ poll: PollTerms; result: Result; token?: Units }>()
const withdrawn = { name: 'Withdrawn', tone: 'warn', sentence: 'The author withdrew this poll, so it decides nothing.' }
const upcoming = { name: 'Not open yet', tone: '', sentence: 'Voting has not started.' }
const waku = useWaku()
const phase = computed(() => {
  if (props.result.withdrawal) return withdrawn
  return waku.now < (props.poll.startTime ?? 0) ? upcoming : phaseWords[props.result.phase]
})
const signed = computed(() => figuresToRecount(props.poll, props.result))
const isSealed = computed(() => props.result.seal !== undefined && !props.result.seal.signature)
const complete = computed(() => props.result.doubts.length === 0)
const passing = computed(() => props.result.doubts.every(isPassing))
const quorate = computed(() => props.result.turnout >= props.poll.quorum)

/** Only a result that is whole and undisputed names a winner. */
const verdict = computed(() => {
  const { phase, tally, withdrawal, seal } = props.result
  if (!complete.value || withdrawal || phase === 'open' || phase === 'disputed') return undefined
  if (tally.winners.length === 0) return { lead: seal?.spoiled ? 'No ballot counts.' : 'Nobody voted.', answers: [] }
  if (!quorate.value) return { lead: 'No decision: the quorum was not reached.', answers: [] }
  const answers = tally.winners.map((winner) => props.poll.answers[winner]!)
  return { lead: answers.length > 1 ? 'Tie:' : 'Winner:', answers }
})
</script>

<template>
  <section
    class="card stack"
    data-testid="result"
    :data-phase="result.withdrawal ? 'withdrawn' : result.phase"
    :data-complete="complete"
    :data-ballots="(signed ?? result).ballots"
  >
    <div class="row">
      <h2>Result</h2>
      <span class="badge" :class="phase.tone">{{ phase.name }}</span>
      <span v-if="result.amendedFrom.length > 0" class="badge warn">Amended</span>
      <span v-if="signed" class="badge"><span class="spinner" />Not yet recounted</span>
      <span v-else-if="!complete && passing" class="badge"><span class="spinner" />Partial</span>
      <span v-else-if="!complete" class="badge warn">Incomplete</span>
    </div>
    <template v-if="signed">
      <RecountProgress
        :signer="result.phase === 'witnessed' ? 'witness' : 'author'"
        :checked="result.counted.length"
        :ballots="signed.ballots"
      />
      <ResultBars :poll="poll" :tally="signed.tally" :token="token" />
    </template>
    <template v-else>
      <p v-if="verdict" data-testid="verdict">
        {{ verdict.lead }}
        <template v-for="(answer, index) in verdict.answers" :key="index">
          {{ index > 0 ? ' and ' : ''
          }}<strong
            ><bdi>{{ answer }}</bdi></strong
          >
        </template>
      </p>
      <NoticeBox v-if="!complete" :tone="passing ? 'info' : 'warn'" data-testid="doubts">
        <p v-for="doubt in result.doubts" :key="doubt.kind">{{ doubtWords(doubt) }}</p>
      </NoticeBox>
      <NoticeBox v-if="result.uncheckedRecord">
        There may be a certificate from the author. Its signature could not be checked against the chain yet.
      </NoticeBox>
      <ResultBasis v-if="result.phase !== 'open'" :poll="poll" :result="result" />
      <progress
        v-if="result.seal?.signature && result.seal.unchecked > 0"
        aria-label="Locks opened"
        :max="result.counted.length"
        :value="result.counted.length - result.seal.unchecked"
      />
      <p v-if="isSealed" class="row nowrap muted" data-testid="sealed">
        <AppIcon name="lock" />The choices are sealed until {{ formatMoment(unsealTime(poll.seal!)) }}.
      </p>
      <ResultBars v-else :poll="poll" :tally="result.tally" :turnout="result.turnout" :token="token" />
      <div v-if="poll.quorum > 0n" class="stack tight small" data-testid="quorum">
        <p class="row spread">
          <strong>Quorum {{ quorate ? 'reached' : 'not reached' }}</strong>
          <span class="muted"
            >needs <bdi>{{ weightWords(poll, poll.quorum, token) }}</bdi></span
          >
        </p>
        <MeterBar :part="result.turnout" :whole="poll.quorum" :tone="quorate ? 'good' : 'border-strong'" />
      </div>
      <p class="small muted">
        <strong>
          {{ counted(result.ballots, 'ballot')
          }}<template v-if="poll.weighted"
            >, <bdi>{{ weightWords(poll, result.turnout, token) }}</bdi></template
          >.
        </strong>
        <template v-if="result.seal?.spoiled"
          >Not counted: {{ counted(result.seal.spoiled, 'spoiled ballot') }}.</template
        >
        {{ phase.sentence }}
      </p>
    </template>
  </section>
</template>

<style scoped>
/* The badges wrap before the heading does. */
h2 {
  flex-grow: 1;
}
</style>
