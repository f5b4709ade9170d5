<script setup lang="ts">
import { computed, shallowRef } from 'vue'
import { readBalance, type Token } from '../../chain/token/token.ts'
import { readGasPrice } from '../../chain/transactions/gas.ts'
import CostLine from '../../ui/components/CostLine.vue'
import { formatFee } from '../../ui/format/fee.ts'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { counted } from '../../ui/format/text.ts'
import { approveCall, distributor, needsReset, readAllowance } from '../contracts/approvals.ts'
import { batchSize, unpaidRows, type Job } from '../distribution/job.ts'
import { sumOf, type Preview } from '../distribution/list.ts'
import { batchTransaction, findJob, shortfall, typicalGas } from '../distribution/pay.ts'
import LoadProblem from './LoadProblem.vue'
import RecipientTable from './RecipientTable.vue'
import TokenAmount from './TokenAmount.vue'

/** Render it anew for another list. */
const props = defineProps<{ token: Token; sender: string; preview: Preview }>()
defineEmits<{ start: [job: Job] }>()
const { token, sender, preview } = props
const skipped = preview.written.length - preview.rows.length
const paysContract = preview.rows.some(({ address }) => address === token.address || address === distributor)
const again = shallowRef(false)

// Read once and not refreshed: if another tab finishes this list meanwhile, this one must not move on to a repeat.
const plan = useLoaded(
  () => (preview.rows.length > 0 ? preview.hash : undefined),
  async () => {
    const [{ job, sent }, balance, allowance, price] = await Promise.all([
      findJob(token, sender, preview),
      readBalance(token.chainId, token.address, sender),
      readAllowance(token, sender, distributor),
      readGasPrice(token.chainId),
    ])
    const unpaid = unpaidRows(job, sent)
    const approval = { spender: distributor, amount: sumOf(unpaid) }
    const problem = shortfall(token, approval.amount, balance)
    const approvals = problem || allowance >= approval.amount ? 0 : (await needsReset(token, sender, approval)) ? 2 : 1
    const first =
      approvals === 0
        ? batchTransaction(job, sent.indexOf(false))
        : { from: sender, ...approveCall(token, approvals === 2 ? { ...approval, amount: 0n } : approval) }
    const fees = formatFee(token.chainId, price * typicalGas(token, unpaid.length))
    return { job, fees, problem, approvals, first, unpaid: unpaid.length, batches: sent.filter((flag) => !flag).length }
  },
)
const begun = computed(() => (plan.value ? preview.rows.length - plan.value.unpaid : 0))
const isRepeat = computed(() => plan.value !== undefined && plan.value.job.round > 0 && begun.value === 0)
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
    <NoticeBox v-if="skipped > 0">Left out, because the amount is 0: {{ counted(skipped, 'row') }}.</NoticeBox>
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
    <template v-if="plan.value">
      <NoticeBox v-if="begun > 0">
        You began this list before: {{ counted(begun, 'payment is', 'payments are') }} made already. Only the rest is
        sent.
      </NoticeBox>
      <template v-if="isRepeat">
        <NoticeBox tone="warn">
          You have already paid this list in full,
          {{ plan.value.job.round === 1 ? 'once' : counted(plan.value.job.round, 'time') }}.
        </NoticeBox>
        <label class="option"><input v-model="again" type="checkbox" />Pay everyone on it again</label>
      </template>
      <NoticeBox v-if="plan.value.problem" tone="bad">
        {{ plan.value.problem }} <button type="button" class="link" @click="plan.reload">Check again</button>
      </NoticeBox>
      <div v-else class="stack tight">
        <p>
          Your wallet will ask you to confirm
          <template v-if="plan.value.approvals > 0">{{ counted(plan.value.approvals, 'approval') }}, then</template>
          {{ counted(plan.value.batches, 'batch', 'batches') }} of up to {{ batchSize }} payments.
          <span data-testid="total-fee"
            >In all, expect network fees of roughly <strong>{{ plan.value.fees }}</strong>.</span
          >
        </p>
        <p class="small muted">The first transaction:</p>
        <CostLine :chain-id="token.chainId" :tx="plan.value.first" />
      </div>
      <button
        type="button"
        class="button primary"
        :disabled="plan.value.problem !== undefined || (isRepeat && !again)"
        @click="$emit('start', plan.value.job)"
      >
        Send {{ counted(plan.value.unpaid, 'payment') }}
      </button>
    </template>
    <p v-else-if="plan.loading" class="muted" role="status">Checking your balance…</p>
  </section>
</template>
