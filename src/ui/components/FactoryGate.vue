<script setup lang="ts">
import { computed, watch } from 'vue'
import { chainName } from '../../chain/chains.ts'
import { findMissingContracts, type MissingContract } from '../../chain/factory/missing-contracts.ts'
import { useTransactions, type Transaction } from '../../chain/transactions/store.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../composables/useAction.ts'
import CostLine from './CostLine.vue'
import EmptyState from './EmptyState.vue'
import { useLoaded } from '../composables/useLoaded.ts'
import NoticeBox from './NoticeBox.vue'
import TransactionProgress from './TransactionProgress.vue'

/** Renders its slot where the chain has the factory and the distributor, and elsewhere offers to deploy them. */
const props = defineProps<{ chainId: number }>()
const wallet = useWallet()
const transactions = useTransactions()
const missing = useLoaded(() => props.chainId, findMissingContracts)
const purposes = { factory: 'It makes tokens and their voting contracts.', distributor: 'It pays many people at once.' }
/** A deployment costs the same whoever sends it. */
const anyone = `0x${'1'.repeat(40)}`

const keyOf = ({ name }: MissingContract): string => `deploy/${props.chainId}/${name}`
const txOf = ({ to, data }: MissingContract, from = wallet.account ?? anyone): Transaction => ({ from, to, data })
const statusOf = (contract: MissingContract): string | undefined => transactions.byKey(keyOf(contract))?.status
const statuses = computed(() => missing.value?.map(statusOf).join())
watch(statuses, (now) => now && /confirmed|reverted/.test(now) && missing.reload())

const deploy = useAction(async (contract: MissingContract) => {
  const tx = txOf(contract, await wallet.requireAccount())
  const order = { key: keyOf(contract), label: `Deploy the ${contract.name}`, chainId: props.chainId, tx }
  // Somebody else may have deployed it meanwhile.
  await transactions.send(order).finally(missing.reload)
})
</script>

<template>
  <slot v-if="missing.value?.length === 0" />
  <section v-else-if="missing.value" class="card stack">
    <h2>Set up Hustings on {{ chainName(chainId) }}</h2>
    <p class="muted">
      Nobody has put these shared contracts on this chain yet. Anyone can, once, for everybody. They have no owner and
      take no fee: you pay only the network.
    </p>
    <div v-for="contract in missing.value" :key="contract.name" class="stack tight">
      <h3>The {{ contract.name }}</h3>
      <p>{{ purposes[contract.name] }}</p>
      <CostLine :chain-id="chainId" :tx="txOf(contract)" />
      <TransactionProgress :id="keyOf(contract)" />
      <div class="row">
        <button
          type="button"
          class="button primary"
          :disabled="deploy.busy || statusOf(contract) === 'pending'"
          @click="deploy.run(contract)"
        >
          Deploy the {{ contract.name }}
        </button>
      </div>
    </div>
    <NoticeBox v-if="deploy.error" tone="bad">{{ deploy.error }}</NoticeBox>
  </section>
  <NoticeBox v-else-if="missing.error" tone="bad">
    {{ missing.error }} <button type="button" class="link" @click="missing.reload">Try again</button>
  </NoticeBox>
  <EmptyState v-else loading :title="`Checking ${chainName(chainId)}…`" />
</template>
