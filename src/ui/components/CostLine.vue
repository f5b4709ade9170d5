<script setup lang="ts">
import { refDebounced } from '@vueuse/core'
import { toRef } from 'vue'
import { quoteTransaction } from '../../chain/transactions/gas.ts'
import type { Transaction } from '../../chain/transactions/store.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { formatFee } from '../format/fee.ts'
import { useLoaded } from '../composables/useLoaded.ts'

/** What a transaction would cost, or why it would not work. Shows nothing while there is no `tx`. */
const props = defineProps<{ chainId: number; tx?: Transaction }>()
const wallet = useWallet()
/** Lags behind `tx`, so that typing does not ask the RPC at every key. */
const settledTx = refDebounced(toRef(props, 'tx'), 250)
const cost = useLoaded(
  () => settledTx.value && ([props.chainId, settledTx.value] as const),
  ([chainId, tx]) => quoteTransaction(chainId, tx),
)
</script>

<template>
  <p v-if="tx" class="small" data-testid="cost" aria-live="polite">
    <span v-if="cost.error" class="problem">
      {{ cost.error }} <button type="button" class="link" @click="cost.reload">Check again</button>
    </span>
    <template v-else-if="cost.value">
      Network fee: about <strong class="number">{{ formatFee(chainId, cost.value.fee) }}</strong>
      <span class="muted"> ({{ cost.value.gas.toLocaleString() }} gas)</span>
      <span v-if="cost.value.isShort && tx.from === wallet.account" class="problem">
        This account has {{ formatFee(chainId, cost.value.funds) }}, which cannot pay for it. Add funds first.
      </span>
    </template>
    <span v-else class="muted">Working out the network fee…</span>
  </p>
</template>

<style scoped>
.problem {
  display: block;
  color: var(--bad);
}
</style>
