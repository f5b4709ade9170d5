<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import type { Job } from '../distribution/job.ts'
import type { Preview } from '../distribution/list.ts'
import { distributor } from '../rules/dead-ends.ts'
import type { Draft } from '../store.ts'
import ListPlan from './ListPlan.vue'
import LoadProblem from './LoadProblem.vue'
import RecipientTable from './RecipientTable.vue'
import TokenAmount from './TokenAmount.vue'

/** Render it anew for another list. */
const props = defineProps<{ token: Token; preview: Preview; draft: Draft }>()
defineEmits<{ start: [job: Job] }>()
const { token, preview } = props
const { plan } = props.draft
const zeroRows = preview.written.length - preview.rows.length
const paysContract = preview.rows.some(({ address }) => address === token.address || address === distributor)
</script>

<template>
  <section class="card stack" aria-label="Preview">
    <h2>Preview</h2>
    <dl class="facts">
      <dt>Payments</dt>
      <dd data-testid="payments">{{ preview.rows.length.toLocaleString() }}</dd>
      <dt>Total</dt>
      <dd data-testid="total">
        <strong><TokenAmount :token="token" :amount="preview.total" exact /></strong>
      </dd>
    </dl>
    <RecipientTable :token="token" label="Recipients" :recipients="preview.written" />
    <NoticeBox v-if="zeroRows > 0">Left out, because the amount is 0: {{ counted(zeroRows, 'row') }}.</NoticeBox>
    <NoticeBox v-if="paysContract" tone="warn">
      The list pays the token’s own contract or the distributor. Tokens sent there are lost.
    </NoticeBox>
    <template v-if="preview.repeats.length > 0">
      <NoticeBox tone="warn">
        {{ counted(preview.repeats.length, 'address is', 'addresses are') }} listed more than once. Every row is paid,
        which comes to the sums below. If that is a mistake, mend the list.
      </NoticeBox>
      <RecipientTable :token="token" label="Repeated addresses" :recipients="preview.repeats" />
    </template>

    <LoadProblem :of="plan" />
    <ListPlan
      v-if="plan.value"
      :token="token"
      :plan="plan.value"
      @start="$emit('start', plan.value.job)"
      @recheck="plan.reload"
      @leave-out-refused="draft.leaveOutRefused"
    />
    <p v-else-if="plan.loading" class="muted" role="status">Checking the payments…</p>
  </section>
</template>
