<script setup lang="ts">
import { shallowRef, watch } from 'vue'
import { parseQuantity } from '../../chain/rpc/parse.ts'
import { RevertError, rpcRequest } from '../../chain/rpc/client.ts'
import { estimateCost, type Transaction } from '../../chain/transactions/store.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { formatFee } from '../format/fee.ts'
import { useLoaded } from '../composables/useLoaded.ts'

/** What a transaction would cost, or why it would not work. Shows nothing while there is no `tx`. */
const props = defineProps<{ chainId: number; tx?: Transaction }>()
const wallet = useWallet()
/** Lags behind `tx`, so that typing does not ask the RPC at every key. */
const settledTx = shallowRef(props.tx)
watch(
  () => props.tx,
  (tx, _, onCleanup) => {
    const timer = setTimeout(() => (settledTx.value = tx), 250)
    onCleanup(() => clearTimeout(timer))
  },
)

const cost = useLoaded(
  () => settledTx.value && ([props.chainId, settledTx.value] as const),
  async ([chainId, tx]) => {
    try {
      const [estimate, funds] = await Promise.all([
        estimateCost(chainId, tx),
        rpcRequest(chainId, 'eth_getBalance', [tx.from, 'latest'], parseQuantity),
      ])
      return { ...estimate, funds, short: funds < estimate.fee + (tx.value ?? 0n) }
    } catch (error) {
      throw error instanceof RevertError ? new Error(`This would fail. ${error.message}`) : error
    }
  },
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
      <span v-if="cost.value.short && tx.from === wallet.account" class="problem">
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
