<script setup lang="ts">
import type { Token } from '../../chain/token/token.ts'
import AddressLabel from '../../ui/components/AddressLabel.vue'
import { useTokens } from '../store.ts'
import HoldingDetails from './HoldingDetails.vue'
import LoadProblem from './LoadProblem.vue'

/** Render it anew for another account. */
const props = defineProps<{ token: Token; account: string }>()
const holding = useTokens().watchHolding(props.token, props.account)
</script>

<template>
  <LoadProblem :of="holding" />
  <div v-if="holding.value" class="stack tight" role="status">
    <p><AddressLabel :address="account" :chain-id="token.chainId" /></p>
    <HoldingDetails :token="token" :account="account" :holding="holding.value" />
  </div>
</template>
