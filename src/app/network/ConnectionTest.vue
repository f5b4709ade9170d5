<script setup lang="ts">
import { useAction } from '../../ui/composables/useAction.ts'
import AppIcon from '../../ui/components/AppIcon.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { formatSpan } from '../../ui/format/time.ts'
import { probeSteps, type Finding, type ProbeStep } from '../../waku/connection-test.ts'
import { useWaku } from '../../waku/store.ts'
import { useNetworkPage } from './store.ts'
import { hostOf } from './wording.ts'

const [waku, page] = [useWaku(), useNetworkPage()]
const names: Record<ProbeStep, string> = {
  connect: 'Connect',
  publish: 'Publish',
  receive: 'Receive',
  read: 'Read back',
}
const test = useAction(() => page.test())
const stepsOf = ({ skipped }: Finding): ProbeStep[] => probeSteps.filter((step) => !skipped.includes(step))

function toneOf({ passed, failure }: Finding, step: ProbeStep): 'good' | 'bad' | undefined {
  if (passed.includes(step)) return 'good'
  return failure?.step === step ? 'bad' : undefined
}
</script>

<template>
  <section class="card stack">
    <div class="row spread">
      <h2>Does it work?</h2>
      <button class="button primary" :aria-busy="test.busy" @click="test.run()">
        <span v-if="test.busy" class="spinner" />{{ test.busy ? 'Testing…' : 'Test connection' }}
      </button>
    </div>
    <NoticeBox v-if="test.error" tone="bad">{{ test.error }}</NoticeBox>
    <div role="status">
      <p v-if="page.findings.length === 0" class="small muted">
        Sends a test message through each node, waits for it to come back, and reads it from the node’s history.
      </p>
      <ul v-else class="list">
        <li
          v-for="finding in page.findings"
          :key="finding.address"
          class="stack tight"
          data-testid="finding"
          :data-failed="finding.failure?.step ?? 'nothing'"
        >
          <strong>{{ hostOf(finding.address) }}</strong>
          <div class="row" aria-hidden="true">
            <span v-for="step in stepsOf(finding)" :key="step" class="badge" :class="toneOf(finding, step)">
              <AppIcon
                v-if="toneOf(finding, step)"
                :name="finding.passed.includes(step) ? 'check' : 'close'"
                :size="14"
              />
              {{ names[step] }}
            </span>
          </div>
          <p v-if="finding.failure" class="small">
            <strong>{{ names[finding.failure.step] }} failed.</strong> {{ finding.failure.cause }}
          </p>
          <p v-else class="small muted">Every step passed. {{ finding.note }}</p>
        </li>
        <li v-if="waku.clockOffset !== 0" class="small">
          This device’s clock is {{ formatSpan(waku.clockOffset) }} {{ waku.clockOffset > 0 ? 'behind' : 'ahead' }}. The
          test went by the network’s time, as your votes do.
        </li>
      </ul>
    </div>
  </section>
</template>
