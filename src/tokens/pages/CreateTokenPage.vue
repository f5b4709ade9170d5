<script setup lang="ts">
import { computed, onUnmounted, shallowRef, watch } from 'vue'
import { findChain, listChains } from '../../chain/chains.ts'
import { useKnownTokens } from '../../chain/token/known-tokens.ts'
import { isSettled } from '../../chain/transactions/record.ts'
import { useTransactions } from '../../chain/transactions/store.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import ChainSelect from '../../ui/components/ChainSelect.vue'
import FactoryGate from '../../ui/components/FactoryGate.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import NextSteps from '../components/NextSteps.vue'
import TokenForm from '../components/TokenForm.vue'
import { createdToken } from '../contracts/factory.ts'

useTitle(() => 'New token')
const [wallet, transactions, known] = [useWallet(), useTransactions(), useKnownTokens()]
const key = 'new-token'
const record = computed(() => transactions.byKey(key))
const chainId = shallowRef((findChain(record.value?.chainId ?? wallet.chainId ?? 0) ?? listChains()[0]!).id)
const created = computed(() => (record.value?.status === 'confirmed' ? createdToken(record.value) : undefined))
const underWay = computed(() => record.value !== undefined && !isSettled(record.value))

watch(created, (token) => token && known.add(token), { immediate: true })
// The button is at the foot of the form, and the progress at the head of the page.
watch(record, () => scrollTo({ top: 0 }))
// An outcome that has been seen should not greet the next visit.
onUnmounted(() => record.value && !underWay.value && transactions.dismiss(key))
</script>

<template>
  <div class="narrow stack">
    <h1>New token</h1>
    <TransactionProgress :id="key" />
    <NextSteps v-if="created" :space="created" />
    <div v-else v-show="!underWay" class="stack">
      <p class="muted">A token gives your community its votes: the more of it someone holds, the more say they have.</p>
      <ChainSelect v-model="chainId" />
      <FactoryGate :chain-id="chainId"><TokenForm :id="key" :chain-id="chainId" /></FactoryGate>
    </div>
  </div>
</template>
