<script setup lang="ts">
import { shallowRef, watch } from 'vue'
import { findChain, listChains } from '../../chain/chains.ts'
import { useWallet } from '../../chain/wallet/store.ts'
import ChainSelect from '../../ui/components/ChainSelect.vue'
import FactoryGate from '../../ui/components/FactoryGate.vue'
import { useTitle } from '../../ui/composables/useTitle.ts'
import TransactionProgress from '../../ui/components/TransactionProgress.vue'
import NextSteps from '../components/NextSteps.vue'
import TokenForm from '../components/TokenForm.vue'
import { creationKey, useTokens } from '../store.ts'

useTitle(() => 'New token')
const wallet = useWallet()
const tokens = useTokens()
tokens.watchCreation()
const chainId = shallowRef((findChain(tokens.creation?.chainId ?? wallet.chainId ?? 0) ?? listChains()[0]!).id)

// The button is at the foot of the form, and the progress at the head of the page.
watch(
  () => tokens.creation?.status,
  () => scrollTo({ top: 0 }),
)
</script>

<template>
  <div class="narrow stack">
    <h1>New token</h1>
    <TransactionProgress :id="creationKey" />
    <NextSteps v-if="tokens.creation?.token" :space="tokens.creation.token" />
    <div v-else v-show="!tokens.creation?.isUnderWay" class="stack">
      <p class="muted">A token gives your community its votes: the more of it someone holds, the more say they have.</p>
      <ChainSelect v-model="chainId" />
      <FactoryGate :chain-id="chainId"><TokenForm :chain-id="chainId" /></FactoryGate>
    </div>
  </div>
</template>
