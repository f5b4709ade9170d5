<script setup lang="ts">
import { computed, watch } from 'vue'
import { chainName } from '../../chain/chains.ts'
import {
  findMissingContracts,
  type Deployment,
  type Only,
  type PartName,
} from '../../chain/factory/missing-contracts.ts'
import { useTransactions, type Transaction } from '../../chain/transactions/store.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import { useAction } from '../composables/useAction.ts'
import CostLine from './CostLine.vue'
import EmptyState from './EmptyState.vue'
import { useLoaded } from '../composables/useLoaded.ts'
import NoticeBox from './NoticeBox.vue'
import TransactionProgress from './TransactionProgress.vue'

/** Renders its slot where the chain has the factory and the distributor, or `only` that, and elsewhere offers to deploy them. */
const props = defineProps<{ chainId: number; only?: Only }>()
const wallet = useWallet()
const transactions = useTransactions()
const missing = useLoaded(
  () => props.chainId,
  (chainId) => findMissingContracts(chainId, props.only),
)
const purposes: Record<PartName, string> = {
  'token template': 'It holds the code that all tokens share.',
  'governor template': 'It holds the code that all voting contracts share.',
  factory: 'It makes tokens and their voting contracts, from the two templates.',
  distributor: 'It pays many people at once.',
  registry: 'It holds the profiles, roles and directories of spaces.',
}
/** A deployment costs the same whoever sends it. */
const anyone = `0x${'1'.repeat(40)}`

const keyOf = ({ address }: Deployment): string => `deploy/${props.chainId}/${address}`
const txOf = ({ to, data }: Deployment, from = wallet.account ?? anyone): Transaction => ({ from, to, data })
const statusOf = (contract: Deployment): string | undefined => transactions.byKey(keyOf(contract))?.status
const mustWait = ({ after }: Deployment): boolean => !!missing.value?.some(({ name }) => after.includes(name))
const statuses = computed(() => missing.value?.map(statusOf).join())
watch(statuses, (now) => now && /confirmed|reverted/.test(now) && missing.reload())

const deploy = useAction(async (contract: Deployment) => {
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
      take no fee: you pay only the network. Each is a transaction of its own: you can stop after any, and anyone can
      finish the rest.
    </p>
    <div v-for="contract in missing.value" :key="contract.name" class="stack tight">
      <h3>The {{ contract.name }}</h3>
      <p>{{ purposes[contract.name] }}</p>
      <p v-if="mustWait(contract)" class="small muted">
        It can be deployed once {{ contract.name === 'factory' ? 'the templates are' : 'the factory is' }}.
      </p>
      <CostLine v-else :chain-id="chainId" :tx="txOf(contract)" />
      <TransactionProgress :id="keyOf(contract)" />
      <div class="row">
        <button
          type="button"
          class="button primary"
          :disabled="deploy.busy || mustWait(contract) || statusOf(contract) === 'pending'"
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
