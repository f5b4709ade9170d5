<script setup lang="ts">
import { computed, shallowRef, watch } from 'vue'
import type { Token } from '../../chain/token/token.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../../ui/composables/useAction.ts'
import CostLine from '../../ui/components/CostLine.vue'
import { useLoaded } from '../../ui/composables/useLoaded.ts'
import NoticeBox from '../../ui/components/NoticeBox.vue'
import { formatSpan } from '../../ui/format/time.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import { defaultGovernorForm, readGovernorForm, ticksPerDayOf } from '../rules/governor-form.ts'
import { calls, transactionKeys, useProposals } from '../store.ts'
import GovernorFields from './GovernorFields.vue'

const { token } = defineProps<{ token: Token }>()
const emit = defineEmits<{ made: [governor: string] }>()
const [proposals, wallet, transactions] = [useProposals(), useWallet(), useTransactions()]
const key = transactionKeys.createGovernor(token)
const form = shallowRef(defaultGovernorForm(token.clock))
const supply = useLoaded(
  () => token.address,
  () => proposals.readSupply(token),
  { retryMs: 8000 },
)
const blockTime = useLoaded(() => (token.clock === 'block' ? token.chainId : undefined), proposals.readBlockTime, {
  retryMs: 5000,
})
const ticksPerDay = computed(() => {
  const tickMs = token.clock === 'block' ? blockTime.value : 1000
  return tickMs && ticksPerDayOf(tickMs)
})
const read = computed(() =>
  readGovernorForm(form.value, { decimals: token.decimals, most: supply.value, ticksPerDay: ticksPerDay.value }),
)
const tx = computed(() =>
  read.value.settings && ticksPerDay.value && wallet.account
    ? calls.createGovernorTransaction(token, read.value.settings, ticksPerDay.value, wallet.account)
    : undefined,
)

const create = useAction(async () => {
  if (!wallet.account) return wallet.requireAccount()
  if (!read.value.settings) throw new Error('Correct the marked fields first.')
  if (!ticksPerDay.value) throw new Error(blockTime.error ?? 'The pace of the chain is still being read. Try again.')
  await proposals.createGovernor(token, read.value.settings, ticksPerDay.value)
})
if (transactions.byKey(key)?.status === 'confirmed') transactions.dismiss(key)
watch(
  () => transactions.byKey(key),
  (record) => {
    const governor = record?.status === 'confirmed' && calls.createdGovernor(record)
    if (governor) emit('made', governor)
  },
)
</script>

<template>
  <form class="card stack" aria-label="New voting contract" novalidate @submit.prevent="create.run()">
    <h2>New voting contract</h2>
    <p class="muted">
      It is also a treasury. You get no special power over it.
      <template v-if="token.clock === 'block'"
        >This token counts time in blocks, so the periods are in blocks.</template
      >
      Many tokens give power only to holders who have delegated, while the quorum is a share of all tokens outside the
      treasury.
    </p>
    <GovernorFields v-model="form" :errors="read.errors" />
    <p v-if="blockTime.value && read.settings">
      At this chain’s recent pace, voting lasts about {{ formatSpan(read.settings.votingPeriod * blockTime.value) }} and
      the delay about {{ formatSpan(read.settings.executionDelay * blockTime.value) }}.
    </p>
    <CostLine :chain-id="token.chainId" :tx="tx" />
    <TransactionProgress :id="key" />
    <NoticeBox v-if="create.error" tone="bad">{{ create.error }}</NoticeBox>
    <button class="button primary" :aria-busy="create.busy">
      {{ wallet.account ? 'Create voting contract' : 'Connect to create it' }}
    </button>
  </form>
</template>
