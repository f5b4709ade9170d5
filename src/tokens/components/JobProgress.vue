<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import { isSettled } from '../../chain/transactions/record.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import ModalDialog from '../../ui/components/ModalDialog.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import type { Distribution } from '../distribution/distribution.ts'
import { unpaidRows, type Job } from '../distribution/job.ts'
import { sumOf } from '../distribution/list.ts'
import { newPollPath, spacePath } from '../paths.ts'
import TokenAmount from './TokenAmount.vue'

const props = defineProps<{ token: Token; job: Job; distribution: Distribution }>()
const { key, sent, pausing, pay, downloadUnpaid, forget } = props.distribution
const unpaid = computed(() => sent.value && unpaidRows(props.job, sent.value))
const paid = computed(() => unpaid.value && props.job.rows.length - unpaid.value.length)
const done = computed(() => unpaid.value?.length === 0)
const transactions = useTransactions()
/** Rows of a batch that may yet be paid must not be handed over as unpaid. */
const undecided = computed(() => transactions.records.some((record) => record.key === key && !isSettled(record)))
const discarding = shallowRef(false)
</script>

<template>
  <section class="card stack" aria-label="Progress">
    <h2>{{ done ? 'Everyone is paid' : pay.busy ? 'Sending' : 'Not finished' }}</h2>
    <progress :value="paid" :max="job.rows.length" aria-label="Payments made" />
    <p v-if="unpaid" class="row spread" role="status">
      <span data-testid="paid">{{ paid?.toLocaleString() }} of {{ counted(job.rows.length, 'payment') }} made</span>
      <span class="muted">
        <TokenAmount :token="token" :amount="sumOf(done ? job.rows : unpaid)" exact /> {{ done ? 'in all' : 'to go' }}
      </span>
    </p>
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
            :disabled="!unpaid || undecided"
            :aria-busy="downloadUnpaid.busy"
            @click="downloadUnpaid.run()"
          >
            Download unpaid rows
          </button>
          <button type="button" class="button danger" @click="discarding = true">Discard</button>
        </template>
      </div>
      <NoticeBox v-if="downloadUnpaid.error && !discarding" tone="bad">{{ downloadUnpaid.error }}</NoticeBox>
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
          :disabled="!unpaid || undecided"
          :aria-busy="downloadUnpaid.busy"
          @click="downloadUnpaid.run()"
        >
          Download unpaid rows
        </button>
        <button type="button" class="button danger" @click="((discarding = false), forget.run())">
          Discard the list
        </button>
      </div>
    </ModalDialog>
  </section>
</template>
