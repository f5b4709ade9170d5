<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { describeRows, unpaidRows, type Job } from '../distribution/job.ts'
import { sumOf } from '../distribution/list.ts'
import { newPollPath, spacePath } from '../paths.ts'
import type { Distribution } from '../store.ts'
import ArrivalNotice from './ArrivalNotice.vue'
import TokenAmount from './TokenAmount.vue'

const props = defineProps<{ token: Token; job: Job; distribution: Distribution }>()
const { key, sent, isUnsettled, pausing, pay, downloadUnpaid, forget } = props.distribution
const unpaid = computed(() => sent.value && unpaidRows(props.job, sent.value))
/** All the rows but those that are left out. */
const payable = computed(() => unpaidRows(props.job, []))
const paid = computed(() => unpaid.value && payable.value.length - unpaid.value.length)
const done = computed(() => unpaid.value?.length === 0)
const heading = computed(() => {
  if (done.value) return props.job.skipped?.length ? 'Everyone else is paid' : 'Everyone is paid'
  return pay.busy ? 'Sending' : 'Not finished'
})
const discarding = shallowRef(false)

async function discard(): Promise<void> {
  discarding.value = false
  await forget.run()
}
</script>

<template>
  <section class="card stack" aria-label="Progress">
    <h2>{{ heading }}</h2>
    <progress :value="paid" :max="payable.length" aria-label="Payments made" />
    <p v-if="unpaid" class="row spread" role="status">
      <span data-testid="paid">{{ paid?.toLocaleString() }} of {{ counted(payable.length, 'payment') }} made</span>
      <span class="muted">
        <TokenAmount :token="token" :amount="sumOf(done ? payable : unpaid)" exact /> {{ done ? 'sent' : 'to go' }}
      </span>
    </p>
    <ArrivalNotice :token="token" :arrival="job.arrival" :past="done" />
    <NoticeBox v-if="job.skipped?.length" tone="warn" data-testid="left-out">
      Not paid, because the token refused: {{ describeRows(job, job.skipped) }}.
      <button v-if="done" type="button" class="link" @click="downloadUnpaid.run()">Download unpaid rows</button>
    </NoticeBox>
    <NoticeBox v-if="downloadUnpaid.error && !discarding" tone="bad">{{ downloadUnpaid.error }}</NoticeBox>
    <div v-if="done" class="row">
      <RouterLink :to="newPollPath(token)" class="button primary">New poll</RouterLink>
      <RouterLink :to="spacePath(token)" class="button">Open the space</RouterLink>
      <button type="button" class="button" :disabled="pay.busy" @click="forget.run()">Send another list</button>
    </div>
    <template v-else>
      <TransactionProgress :id="key" />
      <div class="row">
        <button v-if="pay.busy" type="button" class="button" :disabled="pausing" @click="pausing = true">
          {{ pausing ? 'Pausing after this step…' : 'Pause' }}
        </button>
        <template v-else>
          <button type="button" class="button primary" @click="pay.run()">Resume</button>
          <button
            type="button"
            class="button"
            :disabled="!unpaid || isUnsettled"
            :aria-busy="downloadUnpaid.busy"
            @click="downloadUnpaid.run()"
          >
            Download unpaid rows
          </button>
          <button type="button" class="button danger" @click="discarding = true">Discard</button>
        </template>
      </div>
      <p class="small muted">You can leave and resume later. The chain records each batch, so nobody is paid twice.</p>
    </template>

    <ModalDialog v-if="discarding" title="Discard this list?" @close="discarding = false">
      <p>
        Payments that are made, or waiting in your wallet or on the chain, are not undone. The same list resumes where
        it stopped, but a changed list starts from the top: to change it, work from the unpaid rows.
      </p>
      <p>What is left of the approval stays until you revoke it in the space.</p>
      <NoticeBox v-if="downloadUnpaid.error" tone="bad">{{ downloadUnpaid.error }}</NoticeBox>
      <div class="row">
        <button
          type="button"
          class="button"
          :disabled="!unpaid || isUnsettled"
          :aria-busy="downloadUnpaid.busy"
          @click="downloadUnpaid.run()"
        >
          Download unpaid rows
        </button>
        <button type="button" class="button danger" @click="discard">Discard the list</button>
      </div>
    </ModalDialog>
  </section>
</template>
