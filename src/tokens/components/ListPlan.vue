<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import CostLine from '../../ui/components/CostLine.vue'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { formatFee } from '../../ui/format/fee.ts'
import { counted } from '../../ui/format/text.ts'
import { batchSize, describeRows, skippedRows } from '../distribution/job.ts'
import { sumOf } from '../distribution/list.ts'
import type { Plan } from '../store.ts'
import ArrivalNotice from './ArrivalNotice.vue'
import LockNotice from './LockNotice.vue'
import TokenAmount from './TokenAmount.vue'

/** What sending a list would do, and the button that starts it. */
const props = defineProps<{ token: Token; plan: Plan }>()
defineEmits<{ start: []; recheck: []; leaveOutRefused: [] }>()
const again = shallowRef(false)
const isRepeat = computed(() => props.plan.job.round > 0 && props.plan.paid === 0)
const isBlocked = computed(() => !props.plan.first || !!props.plan.shortfall || props.plan.lock?.kind === 'locked')
</script>

<template>
  <NoticeBox v-if="plan.paid > 0">
    You began this list before: {{ counted(plan.paid, 'payment is', 'payments are') }} made already. Only the rest is
    sent.
  </NoticeBox>
  <template v-if="isRepeat">
    <NoticeBox tone="warn">
      You have already paid this list in full, {{ plan.job.round === 1 ? 'once' : counted(plan.job.round, 'time') }}.
    </NoticeBox>
    <label class="option"><input v-model="again" type="checkbox" />Pay everyone on it again</label>
  </template>
  <NoticeBox v-if="plan.job.skipped?.length" data-testid="left-out">
    Left out: {{ describeRows(plan.job, plan.job.skipped) }}. That takes
    <TokenAmount :token="token" :amount="sumOf(skippedRows(plan.job))" exact /> off the total.
  </NoticeBox>
  <NoticeBox v-if="plan.refused.length > 0" tone="warn" data-testid="refused">
    <template v-if="plan.refused.length === plan.unpaid && plan.unpaid > 1">
      In a trial, the token refused every payment. It may be paused, or bar your account.
    </template>
    <template v-else>
      In a trial, the token refused {{ describeRows(plan.job, plan.refused) }}.
      <button v-if="plan.unpaid > 1" type="button" class="link" @click="$emit('leaveOutRefused')">
        Go on without {{ plan.refused.length === 1 ? 'it' : 'them' }}
      </button>
    </template>
  </NoticeBox>
  <ArrivalNotice :token="token" :arrival="plan.arrival" />
  <LockNotice :token="token" :lock="plan.lock" />
  <NoticeBox v-if="plan.shortfall" tone="bad">
    {{ plan.shortfall }} <button type="button" class="link" @click="$emit('recheck')">Check again</button>
  </NoticeBox>
  <div v-if="!isBlocked" class="stack tight">
    <p>
      Your wallet will ask you to confirm
      <template v-if="plan.approvals > 0">{{ counted(plan.approvals, 'approval') }}, then</template>
      {{ counted(plan.batches, 'batch', 'batches') }} of up to {{ batchSize }} payments.
      <span data-testid="total-fee">
        In all, expect network fees of roughly <strong>{{ formatFee(token.chainId, plan.fees) }}</strong>.
      </span>
    </p>
    <p class="small muted">The first transaction:</p>
    <CostLine :chain-id="token.chainId" :tx="plan.first" />
  </div>
  <button type="button" class="button primary" :disabled="isBlocked || (isRepeat && !again)" @click="$emit('start')">
    Send {{ counted(plan.unpaid, 'payment') }}
  </button>
</template>
